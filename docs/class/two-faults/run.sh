#!/bin/sh
# It also takes `||` for an exclusive or.
exec python3 -c "$(sed 's/a or b/a != b/' ../../homework.py)"
