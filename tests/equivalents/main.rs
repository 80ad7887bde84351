//! Each row of docs/equivalents.md against its peer. `just compare` runs these.

use std::path::Path;
use std::process::Command;

/// The machines of the rows. `list` prints the short tuples of one, and `F` the top of foma's stack.
const PRELUDE: &str = r#"
set -eo pipefail
list() { wmta tuples "${1:--}" --max-length 4; }
F() { local commands=(); for it in "$@"; do commands+=(-e "$it"); done; foma -q "${commands[@]}" -s; }
top() { F "$@" 'save stack top' >/dev/null; list top; }
printf '<eps> 0\na 1\nb 2\nc 3\nX 4\n' > S
make() { tr '; ' '\n\t' <<< "$2" > "$1.txt"; fstcompile --isymbols=S --osymbols=S --keep_isymbols --keep_osymbols "$1.txt" "$1"; }
make a '0 1 a b 1;0 1 a c 2;0 2 <eps> <eps> 0.5;2 1 a b 1;1 3 b <eps>;1 4 c c;1;3 0.25'
make b '0 0 b c 0.5;0 0 c a;0'
make c '0 1 c c;0 1 a b 4;1'
make d '0 1 a a 1;0 2 a a 2;1 3 b b;2 3 c c;3'
make e '0 1 a a;1 2 b b;2'
make late '0 1 a b 1;0 2 a c;1 3 b <eps>;2 3 c <eps>;3'
make apart '0 1 a <eps>;1 2 b c;2'
make near '0 1 a a;1 2 b b;2 0.25'
make special '0 1 b b 1;0 2 X <eps> 2;2 1 c c;1;2 4'
printf 'LEXICON Root\nab:c # ;\n' > l.lexc
printf 'a,b\n"c"\n' > words
F 'regex a:b c | a:c;' 'save stack A' 'clear' 'regex [b:a | c]*;' 'save stack B' 'clear' \
  'regex a | c c;' 'save stack P' 'clear' 'regex c*;' 'save stack Q' >/dev/null
"#;

/// How a row begins, the peer's line, and ours. Both must print the same.
const ROWS: &[[&str; 3]] = &[
    [
        "`fstcompile",
        "fstcompile --isymbols=S --osymbols=S a.txt | list",
        "wmta convert a.txt --isymbols S --osymbols S -o x.fst; fstprint x.fst | fstcompile --isymbols=S --osymbols=S | list",
    ],
    ["`fstprint`", "fstprint near", r"wmta convert near --to att | sed 's/\t0$//'"],
    [
        "`fstinfo`",
        r"fstinfo a | awk '/^# of (states|arcs)/ { print $NF }'",
        r#"wmta info a --json | grep -Po '"(states|arcs)":\K\d+'"#,
    ],
    [
        "`fstinfo`",
        "fstdraw a | grep -c -- '->'",
        "wmta draw a --to dot | grep -- '->' | grep -c label",
    ],
    [
        "`fstarcsort`",
        "fstarcsort --sort_type=olabel a | fstcompose - b | list",
        "wmta compose a b | list",
    ],
    [
        "`fstcompose a b",
        "fstarcsort c c2; fstcompose a b | fstcompose - c2 | list",
        "wmta compose a b c | list",
    ],
    [
        "`fstcompose --connect",
        "fstcompose --connect=false d e | fstprint | grep -c a",
        "wmta compose --no-trim d e --to att | grep -c a",
    ],
    [
        "`PhiMatcher`",
        "for it in phi rho sigma; do matchers $it 4 a special | list; done",
        "wmta compose a special --phi X | list; wmta compose a special --rho X | list; wmta compose a special --sigma X | list",
    ],
    [
        "`fstintersect`",
        "fstintersect d e | list; fstdifference d e | list",
        "wmta intersect d e | list; wmta difference d e | list",
    ],
    [
        "`fstunion`",
        "fstunion a c | list; fstconcat a c | list; fstclosure a | list; fstreverse a | list",
        "wmta union a c | list; wmta concat a c | list; wmta closure a | list; wmta reverse a | list",
    ],
    [
        "`fstproject`",
        "fstproject a | list; fstproject --project_type=output a | list; fstinvert a | list",
        "for it in 1,1 2,2 2,1; do wmta project a --keep $it | list; done",
    ],
    [
        "`fstconnect`",
        "for it in connect rmepsilon synchronize; do fst$it a | list; done",
        "for it in trim rmepsilon synchronize; do wmta $it a | list; done",
    ],
    [
        "`fstencode",
        "fstencode --encode_labels d codes | fstdeterminize | fstminimize | fstencode --decode - codes > x; list x; fstprint x | grep -c '[abc]'",
        "wmta determinize d | wmta minimize - > x; list x; wmta convert x --to att | grep -c '[abc]'",
    ],
    [
        "`fstdeterminize`",
        "fstdeterminize late > x; fstprint x | grep -c '[abc]'; fstminimize x | list; fstdisambiguate late | list",
        "wmta determinize late --on 1 --to att | grep -c '[abc]'; wmta minimize late --on 1 | list; wmta disambiguate late --on 1 | list",
    ],
    [
        "`fstdeterminize --det_type",
        "fstrmepsilon a | fstdeterminize --det_type=disambiguate | list",
        "wmta determinize a --on 1 --keep-best | list",
    ],
    [
        "`fstpush",
        "fstpush --push_weights d | list; fstpush --push_labels apart | fstprint | cut -f3,4 -s",
        "wmta push d | list; wmta push apart --labels --to att | cut -f3,4 -s | sed 's/@0@/<eps>/' | grep .",
    ],
    [
        "`fstreplace",
        "fstreplace --call_arc_labeling=neither d 99 apart 2 | list",
        "wmta replace d b=apart | list",
    ],
    [
        "`fstrelabel`",
        "echo 1 3 > pairs; fstrelabel --relabel_ipairs=pairs --relabel_opairs=pairs d | list",
        "echo a c > pairs; wmta map d --relabel pairs | list",
    ],
    [
        "`fstmap --map_type=rmweight",
        "fstmap --map_type=rmweight a | list; fstmap --map_type=power --power=2 a | list",
        "wmta map a --unweighted | list; wmta map a --scale 2 | list",
    ],
    [
        "`fstshortestpath",
        "fstshortestpath --nshortest=3 a | list; fstproject a | fstrmepsilon | fstshortestpath --nshortest=2 --unique | list",
        "wmta best a -n 3 --paths | awk '!seen[$1, $2]++'; wmta project a --keep 1,1 | wmta best - -n 2",
    ],
    [
        "`fstshortestdistance",
        "fstshortestdistance --reverse a | sed -n '1s/.*\t//p'",
        "wmta total a",
    ],
    ["`fstprune", "fstprune --weight=0.75 a | list", "wmta prune a --beam 0.75 | list"],
    [
        "`fstrandgen",
        r#"fstmap --map_type=to_log d | fstpush --push_weights | fstrandgen --seed=1 --select=log_prob --npath=4000 | fstprint | awk '$3 == "b" { n++ } END { printf "%.1f\n", n / 4000 }'"#,
        r#"wmta sample d -n 4000 | awk '$1 == "ab" { n++ } END { printf "%.1f\n", n / 4000 }'"#,
    ],
    [
        "`fstequivalent`",
        "for it in e near; do fstequivalent e $it && echo yes || echo no; done",
        "for it in e near; do wmta equivalent e $it >/dev/null && echo yes || echo no; done",
    ],
    [
        "`fstmap",
        "fstmap --map_type=to_log a | list | cut -c -8",
        "wmta convert a --to-semiring log | list | cut -c -8",
    ],
    [
        "`farextract",
        "farcreate a b x.far; farextract --keys=b --filename_suffix=.out x.far; list b.out",
        "wmta convert x.far --part b | list",
    ],
    [
        "`regex E;`",
        "echo 'regex a -> b .o. b;' > s.foma; top 'regex a:b c*;'; top 'source s.foma'",
        "wmta compile -e 'a:b c*' | list; wmta compile s.foma | list",
    ],
    [
        "`read lexc",
        r#"top 'read lexc l.lexc'; top 'regex "@P.F.V@" a:b "@R.F.V@";' 'save stack flags' 'eliminate flags'"#,
        "wmta compile l.lexc | list; wmta eliminate-flags flags | list",
    ],
    [
        "`read text",
        "top 'read text words'",
        r#"wmta compile -e '@txt"words"' --dialect foma | list"#,
    ],
    [
        "`read att",
        "F 'load stack A' 'write att x.att' >/dev/null; top 'read att x.att'; list A",
        "list x.att; wmta convert A --to foma -o y.att; top 'read att y.att'",
    ],
    ["`load stack", "top 'load stack B'", "list B"],
    [
        "`down WORD`",
        "F 'load stack A' 'down ac' 'up c'",
        "wmta apply A ac | cut -f 2; wmta apply A --in 2 c | cut -f 2",
    ],
    [
        "`flookup",
        "printf 'ac\nz\n' | flookup -i A; echo bc | flookup A",
        "printf 'ac\nz\n' | wmta apply A --format flookup; echo bc | wmta apply A --format flookup --in 2",
    ],
    [
        "`print words`",
        "F 'load stack A' 'print pairs' | sort",
        "wmta tuples A --unranked | cut -f 1,2",
    ],
    [
        "`print upper-words`",
        "F 'load stack A' 'print upper-words' | sort; F 'load stack A' 'print lower-words' | sort",
        "for it in 1 2; do wmta project A --keep $it | wmta tuples - | cut -f 1; done",
    ],
    [
        "`compose net`",
        "for it in compose union concatenate; do top 'load stack B' 'load stack A' \"$it net\"; done; top 'load stack Q' 'load stack P' 'intersect net'",
        "for it in compose union concat; do wmta $it A B | list; done; wmta intersect P Q | list",
    ],
    [
        "`crossproduct net`",
        "top 'load stack Q' 'load stack P' 'crossproduct net'",
        "wmta project P --keep 1 -o p; wmta project Q --keep 1 | wmta cross p - | list",
    ],
    [
        "`invert net`",
        "for it in invert reverse minimize; do top 'load stack A' \"$it net\"; done",
        "wmta project A --keep 2,1 | list; wmta reverse A | list; wmta minimize A | list",
    ],
    [
        "`test equivalent`",
        "for it in 'a:0 0:b' 'a:b'; do F 'regex a:b;' \"regex $it;\" 'test equivalent' | cut -c 1; done",
        r#"for it in 'a:0 0:b' 'a:b'; do printf 'regex a:b;\nregex %s;\ntest equivalent' "$it" | wmta compile - 2>&1 | grep -c true || true; done"#,
    ],
    [
        "`print size`",
        r"F 'load stack A' 'print size' | grep -Po '\d+(?= (states|arcs))'",
        r#"wmta info A --json | grep -Po '"(states|arcs)":\K\d+'"#,
    ],
];

fn printed(line: &str, folder: &Path) -> String {
    let own = Path::new(env!("CARGO_BIN_EXE_wmta")).parent().unwrap();
    let path = format!("{}:{}:{}", own.display(), folder.display(), std::env::var("PATH").unwrap());
    let mut bash = Command::new("bash");
    let ran = bash
        .args(["-c", &[PRELUDE, line].concat()])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(ran.status.success(), "{line}: {}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap()
}

#[test]
fn every_row_has_a_comparison() {
    let page = std::fs::read_to_string("docs/equivalents.md").unwrap();
    let rows = Vec::from_iter(
        page.lines().filter_map(|line| line.strip_prefix("| ")).filter(|it| it.starts_with('`')),
    );
    for row in &rows {
        let own = Vec::from_iter(
            ROWS.iter().filter(|[start, ..]| row.starts_with(start)).map(|it| it[2]),
        )
        .concat();
        let flags = row
            .rsplit(" | ")
            .next()
            .unwrap()
            .split([' ', '`'])
            .filter(|word| word.starts_with("--"));
        assert!(!own.is_empty() && flags.clone().all(|flag| own.contains(flag)), "{row}");
    }
    assert!(ROWS.iter().all(|[start, ..]| rows.iter().any(|row| row.starts_with(start))));
}

#[test]
#[ignore = "needs OpenFst with its headers, g++ and foma"]
fn every_row_gives_what_its_peer_does() {
    let folder = tempfile::tempdir().unwrap();
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/equivalents/matchers.cc");
    printed(&format!("g++ -std=c++17 '{}' -lfst -o matchers", source.display()), folder.path());
    let compare = |[row, theirs, ours]: &[&str; 3]| {
        let [theirs, ours] = [theirs, ours].map(|line| printed(line, folder.path()));
        (theirs.is_empty() || theirs != ours)
            .then(|| format!("{row}\ntheirs:\n{theirs}ours:\n{ours}"))
    };
    let wrong = Vec::from_iter(ROWS.iter().filter_map(compare));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
