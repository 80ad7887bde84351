# List the recipes
default:
    @just --list

# Measure the papers' experiments; for example `just reproduce table-1 --quick`
[positional-arguments]
reproduce *arguments:
    cargo run --release -- reproduce "$@"

# Build the playground, and serve it at http://127.0.0.1:8000 (needs Node.js)
[working-directory: 'playground']
playground: build-playground
    npm run serve

# Build the playground as one file, playground/dist/index.html
[working-directory: 'playground']
build-playground:
    ../.ci/with-targets wasm32-unknown-unknown cargo build --locked --release --package wmta-playground --target wasm32-unknown-unknown --target-dir target
    cargo run --locked --quiet --package bindgen --target-dir target -- target/wasm32-unknown-unknown/release/engine.wasm generated
    npm ci --loglevel error
    npm run build

# Race OpenFst, rustfst, foma, HFST, Pynini and programs written by hand, and find cliffs, on Debian; for example `just bench kernel python models cliffs`
[positional-arguments]
bench *races:
    #!/usr/bin/env bash
    set -euo pipefail
    others=()
    for race in "$@"; do [[ $race == python || $race == models || $race == cliffs || $race == playground ]] || others+=("$race"); done
    if (($# == 0 || ${#others[@]} > 0)); then {{quote(just_executable())}} _bench-programs "${others[@]}"; fi
    if (($# == 0)) || [[ " $* " == *" python "* ]]; then {{quote(just_executable())}} _bench-python races && {{quote(just_executable())}} _bench-normalizers; fi
    if (($# == 0)) || [[ " $* " == *" models "* ]]; then {{quote(just_executable())}} _bench-models; fi
    if (($# == 0)) || [[ " $* " == *" cliffs "* ]]; then {{quote(just_executable())}} _bench-python cliffs; fi
    if (($# == 0)) || [[ " $* " == *" playground "* ]]; then {{quote(just_executable())}} _bench-playground; fi

_bench-playground: (_install "chromium wamerican") build-playground
    cargo build --release
    npm run --prefix playground bench

# OpenGrm comes from conda-forge, so this needs micromamba
_bench-models: && (_bench-python "models" "cmudict kaldi-decoder kenlm numpy torch")
    test -d bench/target/opengrm || micromamba create -q -y -p bench/target/opengrm -c conda-forge ngram

# Their packages also list PyTorch's, which their grammars do not need
_bench-normalizers:
    bench/target/python/bin/pip install -q --no-deps nemo_text_processing WeTextProcessing
    bench/target/python/bin/pip install -q cdifflib editdistance importlib_resources inflect joblib pandas regex sacremoses tqdm
    taskset --cpu-list 0 bench/target/python/bin/python bench/python/normalizers.py

_bench-python script packages="": (_install "g++ time python3-venv fortunes wamerican festlex-cmu")
    cargo build --release
    install -D target/release/wmta bench/target/release/wmta
    gcc -O3 bench/by-hand/nearest.c -o bench/target/release/nearest
    python3 -m venv bench/target/python
    bench/target/python/bin/pip install -q pynini kaldifst wetext phonetisaurus {{packages}}
    bench/target/python/bin/pip install -q --force-reinstall .
    taskset --cpu-list 0 bench/target/python/bin/python bench/python/{{script}}.py

[positional-arguments]
_bench-programs *races: (_install "g++ python3 libfst-dev libfst-tools foma hfst fortunes wamerican festlex-cmu time")
    cargo build --release
    cargo build --release --manifest-path bench/Cargo.toml
    cp target/release/wmta bench/target/release/
    g++ -std=c++17 -O3 -DNDEBUG bench/openfst/runner.cc -lfst -o bench/target/release/openfst-runner
    gcc -O3 bench/by-hand/align.c -o bench/target/release/align
    gcc -O3 bench/by-hand/train.c -lm -o bench/target/release/train
    cp bench/by-hand/triangle.py bench/target/release/
    bench/target/release/wmta-bench "$@"

# Run every test
test:
    cargo test --workspace

# Check the formatting, and run clippy with warnings denied
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --all-features -- -D warnings

# Check against other programs on Debian: OpenFst, foma, HFST, LIBSVM, Pynini and PyFoma
compare: (_install "g++ libfst-dev libfst-tools foma hfst libsvm-tools parallel python3-venv")
    cargo test --workspace --test peers --test cli --test equivalents -- --ignored
    python3 -m venv target/peers
    target/peers/bin/pip install -q pytest pynini pyfoma
    target/peers/bin/pip install -q --force-reinstall .
    WMTA_PROGRAMS=5000 target/peers/bin/pytest -q -p no:cacheprovider python/tests/test_{peers,pynini_programs}.py

# Fuzz one reader (needs cargo-fuzz); `ls fuzz/targets` names them
fuzz target seconds="600":
    mkdir -p fuzz/corpus/{{target}}
    LC_ALL=C grep -rhoE '"[]-~ !#-[]{2,24}"' core/src/formats grammar/src experiments/shipped | sort -u > fuzz/corpus/keywords.dict
    cargo fuzz run --sanitizer none --debug-assertions --codegen-units 16 {{target}} fuzz/corpus/{{target}} fuzz/seeds -- \
        -dict=fuzz/corpus/keywords.dict -max_total_time={{seconds}} -timeout=20

# Rank the cognates in Debian's Dutch-English dictionary
cognates count="20": (_install "dict-freedict-nld-eng")
    mkdir -p target
    zcat /usr/share/dictd/freedict-nld-eng.dict.dz | cargo run --release --example freedict > target/dutch-english.tsv
    cargo run --release --example cognates -- target/dutch-english.tsv {{count}}

# Learn the cognates' costs from that dictionary, and try them on words that were held out
learned-costs: (_install "dict-freedict-nld-eng")
    mkdir -p target
    zcat /usr/share/dictd/freedict-nld-eng.dict.dz | cargo run --release --example freedict > target/dutch-english.tsv
    cargo run --release --example learned_costs -- target/dutch-english.tsv

# Learn how the letters and sounds of Festival's lexicon align, and show that for some words
[positional-arguments]
letters-to-sounds +words: (_install "festlex-cmu")
    mkdir -p target
    sed -nE 's/^\("([^"]*)" [^ ]* /\1\t/; T; s/[()0-9]//g; s/ +/ /g; s/ $//; p' /usr/share/festival/dicts/cmu/cmudict-0.4.out > target/pronunciations.tsv
    cargo run --release --example letters_to_sounds -- target/pronunciations.tsv target/likelihood.svg "$@"

# Guess the common form of the cognates in Debian's Dutch-English and English-German dictionaries
common-forms count="20": (_install "dict-freedict-nld-eng dict-freedict-eng-deu")
    mkdir -p target
    zcat /usr/share/dictd/freedict-nld-eng.dict.dz | cargo run --release --example freedict > target/dutch-english.tsv
    zcat /usr/share/dictd/freedict-eng-deu.dict.dz | cargo run --release --example freedict > target/english-german.tsv
    cargo run --release --example common_form -- target/dutch-english.tsv target/english-german.tsv {{count}}

# Align the acronyms of Debian's V.E.R.A. with their expansions
acronyms: (_install "dict-vera")
    mkdir -p target
    zcat /usr/share/dictd/vera.dict.dz | awk '/^[^ ]/ && !/^00/ && !in_entry { acronym = $0; in_entry = 1; next } { in_entry = NF } acronym { sub(/^ +/, ""); sub(/ [([].*/, ""); print acronym "\t" $0; acronym = "" }' > target/acronyms.tsv
    cargo run --release --example acronyms -- target/acronyms.tsv

# Correct some words against Debian's American word list
[positional-arguments]
spelling +words: (_install "wamerican")
    cargo run --release --example spelling -- /usr/share/dict/american-english "$@"

_install packages:
    dpkg -s {{packages}} >/dev/null 2>&1 || $([ "$(id -u)" = 0 ] || echo sudo) apt-get install -y {{packages}}
