#!/bin/sh
# The homework with its bug mended.
exec python3 -c "$(sed 's/expression(level)/expression(level + 1)/' ../../homework.py)"
