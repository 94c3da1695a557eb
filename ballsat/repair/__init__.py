"""The lanes of `ball` and `nearest`. A package named `nearest` would hide the function."""
