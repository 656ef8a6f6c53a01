#!/usr/bin/env bash
# The study at all three preloads. Submit it with sbatch, from the top of the checkout or from any
# folder to which the cases may be copied.
# If the time runs out, submit it again and it goes on.
#SBATCH --job-name=overtone-hbrb
#SBATCH --ntasks=32
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=00:10:00
#SBATCH --signal=TERM@30
set -euo pipefail

overtone=${OVERTONE:-$(command -v build/overtone || echo overtone)}
for case in hbrb_low hbrb_medium hbrb_high; do
  [[ -d cases/$case ]] || "$overtone" new "cases/$case" --from "$case"
done

# Where srun cannot start MPI programs, use mpirun in its place.
srun "$overtone" run cases/hbrb_low cases/hbrb_medium cases/hbrb_high \
  -o "${RESULTS:-results/hbrb}"
