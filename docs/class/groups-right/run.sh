#!/bin/sh
# The homework as it is: its operators group to the right.
exec python3 ../../homework.py
