# Array indices are limited, so a long run takes several arrays: the argument is this one's offset.
part=$((${1:-0} + ${SLURM_ARRAY_TASK_ID:?submit this script with sbatch}))
task=${SLURM_ARRAY_JOB_ID:-}_$SLURM_ARRAY_TASK_ID
restarts=${SLURM_RESTART_COUNT:-0}
mkdir -p "$logs" && exec >>"$logs/part-$part.log" 2>&1
echo "$(date '+%F %T'): part $part of $parts, task $task on $HOSTNAME, restart $restarts"

# USR1 warns of the time limit. TERM means that Slurm is ending the task, as after scancel.
"${run[@]}" --part "$part/$parts" &
child=$!
warned= ended=
trap 'warned=1 signalled=1; kill -USR1 $child 2>/dev/null' USR1
trap 'ended=1 signalled=1; kill -TERM $child 2>/dev/null' TERM INT
# A signal cuts `wait` short, while the run is still saving its progress.
while signalled=; wait $child; status=$?; [[ $signalled ]]; do :; done

# 75 is "saved, and not finished". A warning may also come before the run can catch it.
[[ $warned ]] && ((status > 128)) && status=75
if ((status != 75)) || [[ $ended ]]; then exit $status; fi

# After scancel the run may see TERM before this shell does, and requeueing would undo the scancel.
state=$(squeue --noheader --jobs="$task" --format=%T)
if [[ $ended || $state == COMPLETING || $state == CANCELLED ]]; then exit $status; fi

if ((restarts < max_requeues)); then
  echo "progress is saved; requeueing"
  scontrol requeue "$task" || echo "cannot requeue; run mce submit again to continue"
else
  echo "requeued $restarts times already; run mce submit again to continue"
fi
exit $status
