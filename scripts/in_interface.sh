#!/bin/sh
# Runs a script in the interface of the Blender executable $BLENDER, on a virtual screen and in a
# scratch profile: SCRIPT ARGUMENT... Fails if the script does, or if anything prints a traceback.
set -u
script=$1
shift
profile=$(mktemp -d)
trap 'rm -rf "$profile"' EXIT

BLENDER_USER_RESOURCES=$profile timeout 1500 xvfb-run -a -s "-screen 0 1400x1000x24 -nolisten tcp" \
  "${BLENDER:-blender}" --enable-event-simulate -p 0 0 1400 1000 --python-exit-code 1 \
  --python "$script" -- "$@" >"$profile/log" 2>&1
status=$?
cat "$profile/log"
[ $status = 0 ] && ! grep -qE "Traceback|Tweak: internal error" "$profile/log"
