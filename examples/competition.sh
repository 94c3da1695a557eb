#!/bin/sh
# A SAT Competition run script: competition.sh INSTANCE DIRECTORY
# The answer goes to standard output and the exit code, and the proof to DIRECTORY/proof.out.
# exec lets the harness's signals reach the solver, which then prints "s UNKNOWN".
exec ballsat solve --binary-proof -- "$1" "$2"
