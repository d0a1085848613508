//! Syntax errors in L_While, in the user's words.

use super::parse::Rule;
use crate::source::{Error, Span, hints, syntax};

type Mistake<'t> = syntax::Mistake<'t, Rule>;

pub(super) const KEYWORDS: [&str; 10] =
    ["skip", "if", "then", "else", "while", "do", "for", "true", "false", "not"];

const BLOCK_WORDS: [&str; 10] =
    ["fi", "od", "end", "done", "endif", "endwhile", "endfor", "wend", "begin", "elihw"];
const BRACES: &str = "group statements with braces, as in `while x > 0 do { a := 1; b := 2 }`";

pub(super) fn is_mistake(rule: Rule, previous: &str) -> bool {
    match rule {
        Rule::gap => previous != "}",
        _ => matches!(
            rule,
            Rule::no_end
                | Rule::no_statement
                | Rule::no_becomes
                | Rule::no_expression
                | Rule::no_name
                | Rule::no_then
                | Rule::no_else
                | Rule::no_do
                | Rule::no_while
                | Rule::no_in
                | Rule::no_dots
                | Rule::no_close_paren
                | Rule::no_close_brace
                | Rule::unclosed_comment
        ),
    }
}

pub(super) fn explain(mistake: &Mistake<'_>) -> Error {
    if mistake.rule == Rule::unclosed_comment {
        return hints::unclosed_comment(mistake.at, "*/");
    }
    hints::stray_character(mistake)
        .or_else(|| hints::wrong_case(mistake, &KEYWORDS))
        .or_else(|| reserved_as_name(mistake))
        .or_else(|| foreign_word(mistake))
        .or_else(|| foreign_symbol(mistake))
        .unwrap_or_else(|| missing(mistake))
}

fn reserved_as_name(mistake: &Mistake<'_>) -> Option<Error> {
    let assigns = |token: &str| matches!(token, ":=" | "←" | "=");
    let (previous, found) = (mistake.previous(), mistake.found());
    if KEYWORDS.contains(&previous) && assigns(found) {
        return Some(hints::reserved_as_name(previous, mistake.before[0]));
    }
    let is_operand = mistake.rule == Rule::no_expression
        && matches!(mistake.following(), "" | ";" | ")" | "+" | "*" | "/" | "<" | ">" | "==");
    let is_name = is_operand || assigns(mistake.following()) || mistake.rule == Rule::no_name;
    (KEYWORDS.contains(&found) && is_name).then(|| hints::reserved_as_name(found, mistake.found_span()))
}

/// A word that another language would have in this place.
fn foreign_word(mistake: &Mistake<'_>) -> Option<Error> {
    let span = match mistake.rule {
        Rule::no_becomes => mistake.before[0],
        _ if matches!(mistake.following(), ":=" | "=" | "←") => return None,
        _ => mistake.found_span(),
    };
    let word = &mistake.text[span.range()];
    let error = |message: &str, help: &str| {
        Some(Error::syntax(span, format!("L_While has no `{word}`{message}")).help(help))
    };
    match word.to_ascii_lowercase().as_str() {
        "begin" => error(" to open a block", BRACES),
        closer if BLOCK_WORDS.contains(&closer) => error(" to close a block", BRACES),
        "elif" | "elsif" | "elseif" => error("", "write `else if`"),
        "mod" => error("", "write `%`"),
        "div" => error("", "write `/`"),
        "to" => error("", "write a loop as `for (i in 1..10) ...`"),
        _ if mistake.rule != Rule::no_becomes => None,
        "int" | "var" | "let" | "bool" => error("", "variables are not declared: write `x := 1`"),
        "print" | "write" | "return" | "output" => {
            error("", "the result is the final state: leave the value in a variable")
        }
        "read" | "input" => error("", "give a variable its first value with `--set x=5`"),
        "break" | "continue" => error("", "a loop ends only when its test is false"),
        "repeat" => error("", "write `do { ... } while test`"),
        _ => None,
    }
}

/// A symbol that another language would have in this place.
fn foreign_symbol(mistake: &Mistake<'_>) -> Option<Error> {
    let (previous, found) = (mistake.previous(), mistake.found());
    let error = |message: &str| Error::syntax(mistake.found_span(), message);
    Some(match (mistake.rule, found) {
        (Rule::no_becomes, "==") => error("`==` compares, and a statement cannot be a comparison")
            .help(format!("to assign, write `{previous} := ...`")),
        (Rule::no_becomes, "+=" | "-=" | "*=" | "++") => error(&format!("L_While has no `{found}`"))
            .help(format!("write it out, as in `{previous} := {previous} {} 1`", &found[..1])),
        (Rule::no_then | Rule::no_do | Rule::no_close_paren, ":=") => {
            error("`:=` assigns, and cannot stand in an expression").help("to compare, write `==`")
        }
        (_, "else") if previous == ";" => {
            Error::syntax(mistake.before[0], "a `;` cannot stand before `else`")
                .label("this ends the `if`")
                .related(mistake.found_span(), "so this `else` has no `if`")
                .help("remove the `;`")
        }
        (Rule::gap | Rule::no_end | Rule::no_close_brace | Rule::no_close_paren, "else") => {
            error("this `else` has no `if`")
                .help("a branch of several statements needs braces: `if c then { a := 1; b := 2 } else ...`")
        }
        (_, "&" | "|") => {
            error(&format!("`{found}` is not an operator")).help(format!("write `{found}{found}`"))
        }
        (_, "^") => error("there is no operator for powers").help("multiply in a loop"),
        (_, "\"") => error("L_While has no strings").help("a variable holds an integer or a boolean"),
        (_, "[") => {
            error("L_While has no arrays").help("a variable holds an integer or a boolean; L_Ref has arrays")
        }
        (Rule::no_expression, "<" | ">") if previous == "=" => Error::syntax(
            mistake.before[0].to(mistake.found_span()),
            format!("`={found}` is not an operator"),
        )
        .help(format!("write `{found}=`")),
        _ => return None,
    })
}

fn missing(mistake: &Mistake<'_>) -> Error {
    let (found, opener) = (mistake.found(), mistake.opener());
    let begins_statement = found.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '{')
        && !matches!(found, "then" | "true" | "false" | "not");
    let keyword = |keyword: &str, form: &str| {
        let error = mistake.expected(&format!("`{keyword}`")).help(format!("write `{form}`"));
        if mistake.is_on_a_new_line() && !found.is_empty() {
            error.related(mistake.after_previous(), format!("add `{keyword}` here"))
        } else {
            error
        }
    };
    let range = "for (i in 1..10) statement";
    match mistake.rule {
        Rule::gap
            if begins_statement
                && (mistake.is_on_a_new_line()
                    || mistake.following() == ":="
                    || KEYWORDS.contains(&found)) =>
        {
            Error::syntax(mistake.after_previous(), "expected `;` between two statements")
                .label("add `;` here")
                .related(mistake.found_span(), "the next statement begins here")
        }
        Rule::gap if found == ":=" => mistake
            .expected("`;`")
            .help("an assignment sets one variable; is a `;` or a value missing before this one?"),
        Rule::gap if mistake.previous() == "skip" => mistake.expected("`;`"),
        Rule::gap if begins_statement || found == "(" => mistake
            .expected("an operator or `;`")
            .help("a product needs its `*`, and there are no functions to call"),
        Rule::gap => mistake.expected("an operator or `;`"),
        Rule::no_end if matches!(found, "}" | ")") => {
            Error::syntax(mistake.found_span(), format!("this `{found}` closes nothing"))
                .help("remove it, or add the bracket that opens it")
        }
        Rule::no_close_brace if matches!(found, "" | ")") => mistake.unclosed(opener, "}"),
        Rule::no_close_paren => mistake.unclosed(parenthesis_of(mistake), ")"),
        Rule::no_becomes => {
            let name = mistake.previous();
            let help = hints::did_you_mean(name, KEYWORDS).filter(|_| name.len() > 3);
            mistake
                .expected(&format!("`:=` after `{name}`"))
                .help(help.unwrap_or_else(|| format!("an assignment is written `{name} := value`")))
        }
        Rule::no_expression => mistake.expected("an expression"),
        Rule::no_then => keyword("then", "if test then ... else ..."),
        Rule::no_else => {
            mistake.expected("`else`").related(opener, "this `if` gives a value, so it needs both branches")
        }
        Rule::no_do if &mistake.text[opener.range()] == "for" => keyword("do", "for i in 1..10 do statement"),
        Rule::no_do => keyword("do", "while test do statement"),
        Rule::no_while => mistake
            .expected("`while`")
            .related(opener, "this `do` needs one")
            .help("write `do { a := 1; b := 2 } while test`"),
        Rule::no_name => mistake.expected("the name of the counter").help(format!("write `{range}`")),
        Rule::no_in => keyword("in", range),
        Rule::no_dots => keyword("..", range),
        _ if found == ";" => {
            mistake.expected("a statement").help("remove the `;`, or write `skip` to do nothing")
        }
        _ => mistake.expected("a statement"),
    }
}

/// The `(` of the innermost construct, which in a `for` is not its first token.
fn parenthesis_of(mistake: &Mistake<'_>) -> Span {
    let start = mistake.opener().start as usize;
    mistake.token_at(start + mistake.text[start..].find('(').unwrap_or(0))
}
