#!/bin/sh
# A file was left out of the submission.
exec python3 -c 'import sys; sys.stdin.read(); import lexer'
