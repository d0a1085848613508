//! What other languages have and L_While has not, each named, with what to write in its place.

use super::phrases::{Mistake, Rule, is_name};
use crate::lwhile::ast::Style;
use crate::source::{Error, Span, hints};

const PROCEDURES: &str =
    "it has no procedures or functions: write the body where it is called, or use L_Ref, which has them";
const ARRAYS: &str = "a variable holds one integer or boolean; L_Ref has arrays";
const BRACES: &str = "end the construct with `end`, `od` or `fi`, or put its body in braces";

/// Words that begin a statement elsewhere, and the advice for each.
const STATEMENTS: [(&[&str], &str); 16] = [
    (
        &["try", "catch", "except", "finally", "throw", "raise", "handle"],
        "it has no exceptions, and an error ends the run: test first, as in `if y != 0 then z := x / y`, or stop with `assert false`",
    ),
    (&["procedure", "proc", "function", "func", "fun", "fn", "def", "void", "method", "call"], PROCEDURES),
    (&["return"], "the result is the final state: leave the value in a variable, or `print` it"),
    (
        &["break", "continue", "exit", "goto"],
        "a loop ends only when its test is false: set a flag, as in `while go && i < n do ...`",
    ),
    (
        &["let", "const", "val", "local", "newvar"],
        "all variables are global: write `x := 1`, or `var x := 1`",
    ),
    (
        &["integer", "boolean", "long", "nat", "ints", "vars"],
        "declare a variable with `int`, `bool` or `var`",
    ),
    (&["float", "double", "real", "string", "char"], "a variable holds an integer or a boolean"),
    (&["array"], ARRAYS),
    (&["repeat", "until"], "write `do { ... } while not test`"),
    (&["switch", "case"], "write a run of `if ... else if ...`"),
    (&["output", "println", "writeln", "printf", "puts"], "write `print`, which ends the line"),
    (&["readln", "scanf"], "write `read x`"),
    (&["abort", "halt", "fail"], "to stop with an error, write `assert false`"),
    (&["pass", "nop"], "write `skip`"),
    (&["program", "main"], "a program is its statements alone, with no heading"),
    (&["havoc"], "every run is determined: take the value with `read x`"),
];

/// Words that follow an expression or a statement elsewhere.
const OTHER_WORDS: [(&[&str], &str); 6] = [
    (
        &["elif", "elsif", "elseif"],
        "write `else if`; if you close an `if` with a word, close the inner one too",
    ),
    (&["wend", "elihw", "rof", "endloop"], BRACES),
    (&["mod"], "write `%`"),
    (&["div"], "write `/`"),
    (&["to", "downto"], "write a loop as `for (i in 1..10) ...`, or as `for (i := 10; i > 0; i--) ...`"),
    (
        &["invariant", "inv", "requires", "ensures", "decreases"],
        "to check a claim while the program runs, write `assert e`; otherwise make it a comment with `//`",
    ),
];

fn lacks(span: Span, what: &str, help: &str) -> Option<Error> {
    Some(Error::syntax(span, format!("L_While has no {what}")).help(help))
}

fn assigns(token: &str) -> bool {
    matches!(token, ":=" | "=" | "←")
}

pub(super) fn word(mistake: &Mistake<'_>) -> Option<Error> {
    let begins_statement = mistake.rule == Rule::no_becomes;
    let is_operand = mistake.rule == Rule::no_separator && mistake.found() != "(";
    let advice = |span: Span| {
        let word = &mistake.text[span.range()];
        let mut known = STATEMENTS.iter().chain(&OTHER_WORDS);
        let (_, help) = known.find(|(words, _)| words.iter().any(|own| own.eq_ignore_ascii_case(word)))?;
        lacks(span, &format!("`{word}`"), help)
    };
    if begins_statement {
        return advice(mistake.before[0]);
    }
    let here = advice(mistake.found_span()).filter(|_| !assigns(mistake.following()));
    // In `x := let y = 1 in y` the word was taken for a variable.
    here.or_else(|| advice(mistake.before[0]).filter(|_| is_operand))
}

pub(super) fn symbol(mistake: &Mistake<'_>) -> Option<Error> {
    let (previous, found, span) = (mistake.previous(), mistake.found(), mistake.found_span());
    let follows_name = previous.starts_with(|c: char| c.is_alphabetic() || c == '_') && is_name(previous);
    let before = &mistake.text[..mistake.at];
    let increment = "change the variable in a statement of its own, as in `x++; y := x`";
    match found {
        "[" => lacks(span, "arrays", ARRAYS),
        "(" if follows_name && matches!(previous, "read" | "input") => Some(
            Error::syntax(mistake.before[0], format!("`{previous}()` cannot stand inside an expression"))
                .help(format!("read the number first, as in `x := {previous}()`")),
        ),
        "(" if follows_name && !mistake.is_on_a_new_line() && Style::closing_word(previous).is_none() => {
            let help = "write the body in the place of the call; a product needs its `*`";
            lacks(mistake.before[0], "procedures or functions", help)
                .filter(|_| !resembles_a_keyword(previous))
        }
        "++" | "--" if mistake.rule != Rule::no_expression && begins_with_name(&mistake.rest()[2..]) => {
            lacks(
                span,
                &format!("`{found}` before a variable"),
                &format!("write `{}{found}`", mistake.following()),
            )
        }
        "++" => lacks(span, "`++` inside an expression", increment),
        _ if mistake.rule == Rule::no_expression && found == "+" && previous == "+" => {
            lacks(mistake.before[0].to(span), "`++` inside an expression", increment)
        }
        _ if mistake.rule == Rule::no_expression && before.trim_end().ends_with("--") => lacks(
            Span { start: mistake.before[0].start - 1, ..mistake.before[0] },
            "`--` inside an expression",
            &increment.replace("++", "--"),
        ),
        "^" => lacks(span, "operator for powers", "multiply in a loop"),
        "*" if previous == "*" => {
            lacks(mistake.before[0].to(span), "operator for powers", "multiply in a loop")
        }
        "?" => lacks(span, "`? :`", "write `if c then a else b`"),
        "\"" | "'" => {
            lacks(span, "string values", "a string is a whole item of `print`, as in `print \"x is \", x`")
        }
        "+" if previous == "\"" => {
            lacks(span, "`+` on strings", "list the items, as in `print \"x is \", x`")
        }
        ":" if follows_name
            && matches!(
                mistake.following().to_lowercase().as_str(),
                "int" | "integer" | "bool" | "boolean"
            ) =>
        {
            lacks(span, "type after a name", &format!("write `int {previous}` or `bool {previous}`"))
        }
        _ => None,
    }
}

fn begins_with_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn resembles_a_keyword(word: &str) -> bool {
    hints::did_you_mean(word, ["while", "print", "write", "read", "assert"]).is_some()
}

/// Braces that hold a claim about the state, as in Hoare logic, or a remark, as in Pascal.
pub(super) fn claim_in_braces(mistake: &Mistake<'_>, bracket: Option<Span>) -> Option<Error> {
    let start =
        bracket.filter(|_| mistake.found() != "{").map_or(mistake.at, |bracket| bracket.start as usize);
    let content = mistake.text[start..].strip_prefix('{')?.split_once('}')?.0;
    let has_statement = content.contains([';', '{', '←'])
        || content.contains(":=")
        || content
            .split(|c: char| !c.is_alphanumeric())
            .any(|word| matches!(word, "if" | "while" | "print" | "skip"));
    let has_relation = content.contains(['<', '>', '≤', '≥', '≠', '∧', '∨', '&', '|', '\\'])
        || ["==", "!="].iter().any(|symbol| content.contains(symbol))
        || matches!(content.trim(), "true" | "false");
    let is_prose = content.split_whitespace().filter(|word| word.chars().all(char::is_alphabetic)).count()
        > 1
        && !content.contains('=');
    let span = Span::new(start, start + content.len() + 2);
    if has_statement || mistake.at >= span.end as usize {
        None
    } else if has_relation || content.contains('=') && mistake.rule == Rule::no_statement {
        let help =
            "to check it while the program runs, write `assert e`; otherwise make it a comment with `//`";
        lacks(span, "invariants or other claims in braces", help)
    } else {
        lacks(span, "comments in braces", "write `// ...` or `(* ... *)`").filter(|_| is_prose)
    }
}
