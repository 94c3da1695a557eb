"""The release number, in one place for the build, the output and the workers."""

VERSION = "0.4.0"
