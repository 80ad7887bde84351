# List the recipes
default:
    @just --list

# Measure the papers' experiments; for example `just reproduce table-1 --quick`
[positional-arguments]
reproduce *arguments:
    cargo run --release -- reproduce "$@"

# Run every test
test:
    cargo test --workspace

# Check the formatting, and run clippy with warnings denied
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets -- -D warnings

# Check against OpenFst, foma and HFST (Debian: libfst-tools, foma, hfst)
compare:
    cargo test --workspace --test peers -- --ignored

# Fuzz one reader (needs cargo-fuzz); `ls fuzz/targets` names them
fuzz target seconds="600":
    mkdir -p fuzz/corpus/{{target}}
    cargo fuzz run --sanitizer none --debug-assertions {{target}} fuzz/corpus/{{target}} fuzz/seeds -- -max_total_time={{seconds}} -timeout=20
