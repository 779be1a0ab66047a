#!/usr/bin/env bash
# Stores small results of a release, for tests/cli/stored.rs to open. At each release, run
#   tests/stored/store.sh PROGRAM COMMIT
# A command that the release refuses, since it lacks a flag or a format, is named and left out.
set -euo pipefail
program=$(realpath "$1")
mkdir "$(dirname "$0")/$2"
cd "$(dirname "$0")/$2"

given=$(mktemp -d)
printf '%s\n' state,A,B,C x,1,0,1 y,0,1,0 >"$given/plain.csv"
printf '%s\n' state,mutant,A,B,C x,,1,0,1 y,,0,1,? y,A=0,0,1,0 x,B=0,1,0,1 >"$given/mutants.csv"
printf '%s\n' step,A,B,C 0,1,0,0 1,1,0,1 >"$given/series.csv"
printf '%s\n' state,mutant,A,B,C x,,1,0,0 y,,0,1,0 x,A=1,1,0,1 y,A=0,0,1,0 x,B=0,1,0,1 >"$given/noisy.csv"
printf '%s\n' state,expect,A,B,C x,,1,0,1 y,,0,1,0 stem,transient,0,0,0 >"$given/lineage.csv"
printf '%s\n' from,to stem,x stem,y >"$given/paths.csv"
printf '%s\n' 'A - B' 'B - A' 'A + C' >"$given/switch.sif"
printf '%s\n' 'egf + mek' 'mek + erk' 'egf + akt' 'igf + akt' >"$given/cascade.sif"
awk 'BEGIN {
  print "mutant,erk,akt" >ARGV[1]; print "mutant,time,erk,akt" >ARGV[2]
  for (at = 0; at < 12; at++) {
    egf = at % 3; igf = int(at / 3) % 2; held = " igf=" igf (at < 6 ? "" : " mek=0")
    erk = 0.1 + (at < 6) * 0.4 * egf; akt = 0.1 + 0.2 * egf + 0.4 * igf + at / 200
    if (egf != 1) print "egf=" egf / 2 held "," erk "," akt >ARGV[1]
    for (time = 1; time < 3; time++) print "egf=" 10 * egf held "," 5 * time "," 400 * time * erk "," 90 * time * akt >ARGV[2]
  }
}' "$given/levels.csv" "$given/course.csv"

store() { "$program" "${@:2}" --out "$1" >/dev/null 2>&1 || echo "left out: $*" >&2; }
store plain learn "$given/plain.csv"
store swept sweep "$given/plain.csv" --values 0,0.01 --runs 2
store mutants learn "$given/mutants.csv" --prior "$given/switch.sif" --series "$given/series.csv" --runs 2
store mutants.predict predict mutants --set B=1 --set C=0
store noisy learn "$given/noisy.csv" --prior "$given/switch.sif" --noise 0.05
store lineage learn "$given/lineage.csv" --wiring "$given/switch.sif" --paths "$given/paths.csv"
store lineage.control control lineage --want C=1
store levels fit "$given/levels.csv" --prior "$given/cascade.sif" --runs 2
store levels.predict predict levels --set egf=1 --set "igf=1 mek=0"
store course fit "$given/course.csv" --prior "$given/cascade.sif" --scale --runs 2
store course.predict predict course --set egf=15 --set "egf=20 mek=0"

# Nothing reads the pages, the histories or the tables of a prediction again.
rm -rf "$given" ./*/{figures,report.html,history.csv,.tbn-lock} ./*.predict/*.csv
