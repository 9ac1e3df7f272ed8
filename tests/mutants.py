#!/usr/bin/env python3
"""Measures how many of cargo-mutants' changes to the speakers the gate catches, and how many the properties do.

    tests/mutants.py build SEED...      draw a sample for each seed, and compile them all into one program
    tests/mutants.py run SEED [FLAG...] run `pcepcheck gate --fail-fast FLAG...` on each mutant of that sample
    tests/mutants.py check SEED         run `pcepcheck check` on each, which compares with no baseline

A build takes far longer than the gate takes to fail. So a copy of the sources gets every mutated
function body beside the original, and the variable MUTANT says which one runs. Without it, the
program says which of those functions it calls.

The published sample is of cargo-mutants 27.1 (`cargo install cargo-mutants`) on impl/src/{pcc,pce}:
the 68 that compile among 70 drawn with seed 2026 from 1,585. That leaves out 32 in constants and in
functions that are `const` or return `impl Trait`. A seed draws other mutants once the code changes.
A mutant counts as caught within three times the usual time of its search. `check` gives a lower
bound, since it searches a whole scenario only if the output for its first 60,000 states differs.

Of the 31 that pass the properties, 23 change nothing in those states. Most are in code that only a
faulty peer, a choice that is not recommended, or `pcepcheck machine` runs. The other eight change a
search and break no property. The properties and scenarios were improved with other seeds.
`intent-met` has a check for one survivor of this sample, which still counts as a miss.
"""

import functools
import json
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "mutants"
SAMPLE = 70
START = "--max-states=60000"
# A function up to the brace of its body. A pattern among its parameters may have braces too.
HEAD = re.compile(r"^[^/\n]*\bfn \w.*?\)[^{}]*(?=\{$)", re.MULTILINE | re.DOTALL)
SWITCH = """
fn mutant(number: usize) -> bool {
    use std::sync::{LazyLock, Once};
    static CHOSEN: LazyLock<Option<usize>> = LazyLock::new(|| std::env::var("MUTANT").ok()?.parse().ok());
    static CALLED: [Once; 4096] = [const { Once::new() }; 4096];
    if CHOSEN.is_none() {
        CALLED[number].call_once(|| eprintln!("called {number}"));
    }
    *CHOSEN == Some(number)
}
"""


def cargo(*arguments, check=False, **options):
    env = {**os.environ, "CARGO_TARGET_DIR": str(WORK / "target")}
    return subprocess.run(["cargo", *arguments], cwd=WORK, env=env, text=True, check=check, **options)


def offsets(text, span):
    lines = text.splitlines(keepends=True)
    return [sum(map(len, lines[: at["line"] - 1])) + at["column"] - 1 for at in (span["start"], span["end"])]


def candidates():
    """The mutants that can stand beside the original, which rules out `const fn` and `-> impl Trait`."""
    files = "impl/src/{pcc,pce}/**"
    listed = cargo("mutants", "--list", "--json", "-p", "pcep-proto", "-f", files, stdout=subprocess.PIPE, check=True)
    listed, found = json.loads(listed.stdout), []
    for mutant in listed:
        if not mutant["function"] or "impl " in mutant["function"]["return_type"]:
            continue
        text = (WORK / mutant["file"]).read_text()
        start, end = offsets(text, mutant["function"]["span"])
        head = HEAD.search(text, text.rfind("\n", 0, start) + 1)
        if head and "const fn" not in head[0]:
            first, last = offsets(text, mutant["span"])
            body = text[head.end() : first] + mutant["replacement"] + text[last:end]
            found.append({"name": mutant["name"], "file": mutant["file"], "at": head.end() + 1, "body": body})
    print(f"{len(found)} of {len(listed)} mutants can be drawn")
    return found


def plant(originals, mutants):
    """Writes the mutants into the sources, and returns the mutant that owns each file and line."""
    owners, by_file = {}, defaultdict(list)
    for number, mutant in mutants.items():
        by_file[mutant["file"]].append((mutant["at"], number, mutant["body"]))
    for file, original in originals.items():
        text, done = "", 0
        for at, number, body in sorted(by_file[file]):
            text += original[done:at] + "\n"
            first = text.count("\n") + 1
            text += f"if crate::mutant({number}) {{ return {body}; }}\n"
            owners.update({(file, line): number for line in range(first, text.count("\n") + 1)})
            done = at
        (WORK / file).write_text(text + original[done:])
    return owners


def build(seeds):
    WORK.mkdir(parents=True, exist_ok=True)
    for name in ("impl", "model", "tests"):
        shutil.rmtree(WORK / name, ignore_errors=True)
        shutil.copytree(ROOT / name, WORK / name, ignore=shutil.ignore_patterns("fuzz"), copy_function=shutil.copy)
    for name in ("Cargo.toml", "Cargo.lock"):
        shutil.copy(ROOT / name, WORK)
    every = candidates()
    samples = {seed: random.Random(int(seed)).sample(range(len(every)), SAMPLE) for seed in seeds}
    mutants = {number: every[number] for sample in samples.values() for number in sample}
    originals = {it["file"]: (WORK / it["file"]).read_text() for it in mutants.values()}
    with open(WORK / "impl/src/lib.rs", "a") as lib:
        lib.write(SWITCH)

    while True:
        owners = plant(originals, mutants)
        built = cargo("build", "--bin", "pcepcheck", "--message-format=json", stdout=subprocess.PIPE)
        if built.returncode == 0:
            break
        messages = (json.loads(line).get("message") for line in built.stdout.splitlines())
        errors = [it for it in messages if it and it["level"] == "error"]
        broken = {
            owners.get((span["file_name"], span["line_start"]))
            for it in errors
            for span in it["spans"]
            if span["is_primary"]
        }
        if not broken - {None}:
            sys.exit("".join(it["rendered"] for it in errors) or "the build failed")
        mutants = {number: it for number, it in mutants.items() if number not in broken}
    for seed, sample in samples.items():
        compiled = {number: every[number]["name"] for number in sample if number in mutants}
        (WORK / f"sample-{seed}.json").write_text(json.dumps(compiled))
        print(f"seed {seed}: {len(compiled)} of {SAMPLE} compile")


def pcepcheck(mutant, arguments, seconds=resource.RLIM_INFINITY):
    def limit():
        # Processor time, so that a busy machine does not make a survivor look like an endless loop.
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))

    command = [str(WORK / "target/debug/pcepcheck"), *arguments]
    env = {**os.environ, "MUTANT": mutant}
    return subprocess.run(command, cwd=WORK, env=env, capture_output=True, text=True, check=False, preexec_fn=limit)


def outcome(ended):
    words = {0: "survived", 1: "caught", 2: "refused", 3: "unknown", -signal.SIGKILL: "hung"}
    return words.get(ended.returncode, "crashed")


def unmutated(arguments):
    """Runs the program as it is. Gives its output, and three times its seconds."""
    before = os.times().children_user
    ended = pcepcheck("", arguments)
    if outcome(ended) not in ("survived", "unknown"):
        sys.exit(f"{' '.join(arguments)} must pass without a mutant")
    return ended, int(3 * (os.times().children_user - before)) + 2


def tell(seed, judge):
    tally: Counter[str] = Counter()
    for number, name in json.loads((WORK / f"sample-{seed}.json").read_text()).items():
        result = judge(number)
        tally[result] += 1
        print(f"{result:9} {number:>4} {name}", flush=True)
    print(f"of {tally.total()} mutants:", ", ".join(f"{count} {result}" for result, count in tally.most_common()))


def run(seed, flags):
    arguments = ["gate", "--fail-fast", "--threads=1", *flags]
    _, seconds = unmutated(arguments)
    tell(seed, lambda number: outcome(pcepcheck(number, arguments, seconds)))


def check(seed):
    names = [it["name"] for it in json.loads(pcepcheck("", ["list", "scenarios", "--json"]).stdout)]
    whole = {name: ["check", name, "--fail-fast", "--threads=1", "--json"] for name in names}
    starts = {name: unmutated([*whole[name], START]) for name in names}
    seconds = functools.cache(lambda name: unmutated(whole[name])[1])

    def judge(number):
        """Searches the start of each scenario that calls the function, and the whole of those that differ there."""
        differing = []
        for name, (original, limit) in starts.items():
            if number in re.findall(r"called (\d+)", original.stderr):
                ended = pcepcheck(number, [*whole[name], START], limit)
                if outcome(ended) not in ("survived", "unknown"):
                    return outcome(ended)
                differing += [name] * (ended.stdout != original.stdout)
        results = (outcome(pcepcheck(number, whole[name], seconds(name))) for name in differing)
        return next((it for it in results if it != "survived"), "survived" if differing else "the same")

    tell(seed, judge)


match sys.argv[1:]:
    case ["build", *seeds] if seeds:
        build(seeds)
    case ["run", seed, *flags]:
        run(seed, flags)
    case ["check", seed]:
        check(seed)
    case _:
        sys.exit(__doc__)
