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
