//! `trace --check`.

use crate::support::{files_in, on, transcripts, whileref};

const ALIAS: &str = "let a = ref(1) in let b = a in b := 2; !a\n";

#[test]
fn reports() {
    let after_alias = [
        "-> [l := 1], l := 2; !l\n-> [l := 2], 2",
        "-> [l := 1], l := 2; !l\n-> [l := 1], !l",
        "-> {p ↦ 1, q ↦ 1}, q := 2; !p",
        "-> {}, l := 2; !l",
        "-> [l := 1], l := 2; !l\n-> 1",
        "-> Deref [l := 1], l := 2; !l",
        "-> [l := 1], l := 2; !l\n-> l := 2; !l",
        "-> 2\n-> 3",
        "-> [l := 1], l := 2; !l",
        "-> [l := 1] l := 2; !l",
        "-> [l 1], l := 2; !l",
        "-> [l := 1, l := 2], !l",
        "-> [l := 1], (l := 2;\n   !l",
        "-> [l := ], !l",
        "->\n-> 2",
        "-> let a = … in !a",
    ]
    .map(|rest| format!("{ALIAS}{rest}"));
    let others = [
        ("trace --check --strict", &*after_alias[0]),
        ("trace --check", "(1 + 2) * (3 + 4)\n-> (1 + 2) * 7"),
        ("trace --check", "(ref(1), ref(1))\n↣ {c ↦ 1}, (c, c)"),
        ("trace --check", "(2 - 1) / 0\n-> 1 / 0"),
        ("trace --check", "(\\x. x) 1\n-> 1"),
        ("trace --check --untyped", "(\\x. x x)(\\x. x x)\n-> 1"),
        ("trace --check", "{l ↦ 1}, !l\n-> 1"),
        ("trace --check", "-> 1"),
    ];
    let cases: Vec<_> = after_alias.iter().map(|text| ("trace --check", &**text)).chain(others).collect();
    insta::assert_snapshot!(transcripts(&cases));
}

fn status(text: &str) -> String {
    let json = on("trace --check --json --untyped", text).json();
    format!(
        "{}{}",
        json["status"].as_str().unwrap(),
        json.get("line").map(|line| format!(" {line}")).unwrap_or_default()
    )
}

#[test]
fn a_trace_may_be_written_in_many_ways() {
    for rest in [
        "  ~> [E-Ref] {L |-> 1}, let x = L in // renamed\n     let y = x in y := 2; !x\n\n|-> L := 2; !L\n→ ∅, 2\n",
        "\r\n# a comment\r\n↣ assign {ℓ7 -> 2}, (); !ℓ7\r\n↣ (Deref) {ℓ7 = 2 (garbage)}, 2\r\n",
        "-> Let 2",
    ] {
        assert_eq!(status(&format!("{ALIAS}{rest}")), "agree", "{rest}");
    }
    assert_eq!(status("array(2, ref(0)); {x = 1}\n-> {r ↦ [c, c], c ↦ 0}, r; {x = 1}\n-> {x = 1}"), "agree");
    assert_eq!(status("(/\\A. \\x: A. x, 1 + 1)\n-> (/\\B. \\y: B. y, 2)"), "agree");
    assert_eq!(status("(\\x: int. x, 1 + 1)\n-> (\\x: bool. x, 2)"), "disagree 2");
    assert_eq!(status("(\\x. \\y. x, 1 + 1)\n-> (\\y. \\y. y, 2)"), "disagree 2");
    assert_eq!(status("let r = ref(1) in \\x. r\n-> \\l. l"), "disagree 2");
    assert_eq!(status("1"), "agree");
}

#[test]
fn garbage_that_is_listed_must_be_there() {
    let start = "ref(1); ref(ref(1)); 0\n-> ";
    assert_eq!(status(&format!("{start}{{a ↦ 1, b ↦ a}}, 0")), "agree");
    assert_eq!(status(&format!("{start}{{a ↦ 1, b ↦ 1, c ↦ 1}}, 0")), "disagree 2");
    assert_eq!(status("!ref(1) + 1\n-> {a ↦ 1}, !a + 1\n-> {b ↦ 1}, 2"), "disagree 3");
}

#[test]
fn a_term_that_never_ends_gets_a_verdict() {
    let grows = "(rec f(n). 1 + f(ref(n)))(0)";
    assert_eq!(status(&format!("{grows}\n-> 0")), "disagree 2");
    assert_eq!(status(&format!("{grows}\n-> 1 + (rec g(m). 1 + g(ref(m)))(ref(0))")), "unfinished 2");
}

#[test]
fn the_trace_of_each_example_passes() {
    for path in
        files_in("ref-examples").iter().filter(|path| path.ends_with(".ref") && !path.contains("sieve"))
    {
        let trace = whileref(&["trace", "--full", "--untyped", path]).out;
        assert_eq!(on("trace --check --strict --untyped", &trace).status, 0, "{path}");
    }
}
