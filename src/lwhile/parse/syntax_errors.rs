//! Syntax errors in L_While, in the user's words.

use super::comments;
use super::phrases::{Mistake, Rule};
use super::unsupported::{self, assigns};
use crate::lwhile::words::{KEYWORDS, STATEMENT_WORDS, closing_word};
use crate::source::{Error, Span, hints};

/// `bracket` is the innermost `{` that is open around the statement.
pub(super) fn explain(mistake: &Mistake<'_>, bracket: Option<Span>) -> Error {
    if mistake.rule == Rule::unclosed_string {
        return hints::unclosed_string(mistake.at);
    }
    let statement_word =
        if mistake.rule == Rule::no_becomes { mistake.before[0] } else { mistake.found_span() };
    // First any cause that says more than what was expected.
    comments::cause(mistake)
        .or_else(|| hints::stray_character(mistake))
        .or_else(|| hints::wrong_case(mistake, &KEYWORDS))
        .or_else(|| hints::wrong_case_at(mistake.text, statement_word, &STATEMENT_WORDS))
        .or_else(|| reserved_as_name(mistake))
        .or_else(|| unsupported::composition(mistake))
        .or_else(|| unsupported::label(mistake))
        .or_else(|| unsupported::word(mistake))
        .or_else(|| unsupported::symbol(mistake))
        .or_else(|| unsupported::claim_in_braces(mistake, bracket))
        .or_else(|| misplaced_symbol(mistake))
        .unwrap_or_else(|| missing(mistake))
}

/// The words that may close what `opening` began.
pub(super) fn closing_words(opening: &str) -> &'static [&'static str] {
    match opening {
        "if" => &["end", "fi", "endif"],
        "while" => &["end", "od", "done", "endwhile"],
        "for" => &["end", "od", "done", "endfor"],
        "begin" => &["end"],
        _ => &["end", "od", "done"],
    }
}

/// `shown_by` is a word that closes another such construct, and `suspect` an inner construct with a
/// word that is laid out as the missing one.
pub(super) fn left_open(
    mistake: &Mistake<'_>,
    shown_by: Option<Span>,
    suspect: Option<(Span, Span)>,
) -> Error {
    let text = |span: Span| &mistake.text[span.range()];
    let keyword = suspect.map_or(mistake.opener(), |(inner, _)| inner);
    let (opening, found) = (text(keyword), mistake.found());
    let (place, what) = match (suspect, found) {
        (Some((_, word)), _) => (word, "by its indentation, this closes something further out".to_owned()),
        (_, "") => (mistake.after_previous(), "the program ends here".to_owned()),
        (_, "else") => (mistake.found_span(), "it is still open at this `else`".to_owned()),
        _ => (mistake.found_span(), format!("`{found}` cannot close it")),
    };
    let closer = shown_by.map(text).filter(|word| closing_words(opening).contains(word)).unwrap_or("end");
    let error = Error::syntax(keyword, format!("this `{opening}` is never closed"))
        .incomplete_if(found.is_empty())
        .label("opened here")
        .related(place, what)
        .help(format!("add the `{closer}` that closes it"));
    match shown_by.map(text).filter(|_| opening != "begin") {
        Some("end") => error.note("a program that closes a loop or an `if` with `end` closes all of them"),
        Some(word) if opening == "if" => error.note(format!(
            "a program that closes one `if` with `{word}` closes every `if`, also one after `else`"
        )),
        Some(word) => error.note(format!("a program that closes one loop with `{word}` closes every loop")),
        None => error,
    }
}

fn reserved_as_name(mistake: &Mistake<'_>) -> Option<Error> {
    let (previous, found) = (mistake.previous(), mistake.found());
    if KEYWORDS.contains(&previous) && assigns(found) {
        return Some(hints::reserved_as_name(previous, mistake.before[0]));
    }
    let is_operand = mistake.rule == Rule::no_expression
        && matches!(mistake.following(), "" | ";" | ")" | "+" | "*" | "/" | "<" | ">" | "==");
    let is_name = is_operand || assigns(mistake.following()) || mistake.rule == Rule::no_name;
    (KEYWORDS.contains(&found) && is_name).then(|| hints::reserved_as_name(found, mistake.found_span()))
}

/// A token of L_While in a place where it means nothing.
fn misplaced_symbol(mistake: &Mistake<'_>) -> Option<Error> {
    let (previous, found) = (mistake.previous(), mistake.found());
    let error = |message: &str| Error::syntax(mistake.found_span(), message);
    let glued = |message: &str| Error::syntax(mistake.before[0].to(mistake.found_span()), message);
    let ends_a_sequence = matches!(mistake.rule, Rule::no_end | Rule::no_close_brace | Rule::no_close_paren);
    Some(match (mistake.rule, found) {
        (Rule::no_becomes, "==") => error("`==` compares, and a statement cannot be a comparison")
            .help(format!("to assign, write `{previous} := ...`")),
        (Rule::no_becomes, ":") if mistake.following() == "=" => error("`:=` has no space in it"),
        (Rule::no_becomes, "::") if mistake.following() == "=" => error("`::=` does not assign").help("write `:=`"),
        (Rule::no_becomes, "<-") => error("`<-` does not assign").help("write `:=`, `=` or `←`"),
        (Rule::no_becomes, ",") if mistake.rest_of_line().contains(['=', '←']) => {
            error("an assignment sets one variable").help("assign them one after the other")
        }
        (Rule::no_then | Rule::no_do | Rule::no_close_paren, ":=") => {
            error("`:=` assigns, and cannot stand in an expression").help("to compare, write `==`")
        }
        (_, "else") if ends_a_sequence => {
            error("this `else` has no `if`").help(
                "a branch of several statements needs braces, as in `if c then { a := 1; b := 2 } else ...`, or a closing `fi`",
            )
        }
        (Rule::no_end, _) if closing_word(found).is_some() => {
            error(&format!("this `{found}` closes nothing"))
                .note("a closing word ends a `while … do`, a `for … do`, an `if … then` or a `begin`")
                .help("remove it; a loop or an `if` that is written without `do` or `then` takes none")
        }
        (Rule::no_expression | Rule::no_name, _)
            if matches!(previous, "while" | "if" | "for")
                && mistake.text[..mistake.before[0].start as usize]
                    .trim_end_matches(' ')
                    .ends_with("end") =>
        {
            Error::syntax(mistake.before[0], format!("`end {previous}` is two words"))
                .help(format!("write `end{previous}`, or `end` alone"))
        }
        (Rule::no_statement | Rule::no_separator, ".") if previous == "end" => {
            error("a program does not end in a `.`").help("remove it")
        }
        (Rule::no_expression, "<" | ">") if previous == "=" => {
            glued(&format!("`={found}` is not an operator")).help(format!("write `{found}=`"))
        }
        (Rule::no_expression, "=") if previous == "/" => glued("`/=` is not a comparison").help("write `!=`"),
        (_, "~") if mistake.following() == "=" => error("`~=` is not a comparison").help("write `!=`"),
        (_, "/\\") => error("`/\\` is not an operator").help("write `&&` or `∧`"),
        (_, "\\") if mistake.following() == "/" => {
            error("`\\/` is not an operator").help("write `||` or `∨`")
        }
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
    let is_touching = mistake.before[0].end as usize == mistake.at;
    let is_a_factor = mistake.previous().ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let range = "for (i in 1..10) statement";
    match mistake.rule {
        Rule::no_separator
            if begins_statement
                && (assigns(mistake.following())
                    || KEYWORDS.contains(&found)
                    || STATEMENT_WORDS.contains(&found)) =>
        {
            Error::syntax(mistake.after_previous(), "expected `;` between two statements")
                .label("add `;` here")
                .related(mistake.found_span(), "the next statement begins here")
        }
        Rule::no_separator if found == ":=" => mistake
            .expected("`;`")
            .help("an assignment sets one variable; is a `;` or a value missing before this one?"),
        Rule::no_separator if mistake.previous() == "skip" => mistake.expected("`;`"),
        Rule::no_separator if mistake.previous() == "\"" => {
            mistake.expected("`,` or `;`").help("the items of `print` have commas between them")
        }
        Rule::no_separator
            if is_a_factor
                && (begins_statement && is_touching
                    || found == "(" && !mistake.rest_of_line().contains(":=")) =>
        {
            mistake.expected("an operator or `;`").help("a product needs its `*`")
        }
        Rule::no_separator => mistake.expected("an operator or `;`"),
        Rule::no_operator => mistake.expected("an operator or the end of the expression"),
        Rule::no_semicolon => mistake.expected("`;`").help("write `for (i := 0; i < 10; i++) statement`"),
        Rule::no_end if matches!(found, "}" | ")") => {
            Error::syntax(mistake.found_span(), format!("this `{found}` closes nothing"))
                .help("remove it, or add the bracket that opens it")
        }
        Rule::no_close_brace => mistake.unclosed(opener, "}"),
        Rule::no_close_paren => mistake.unclosed(parenthesis_of(mistake), ")"),
        Rule::no_becomes => {
            let name = mistake.previous();
            let help = hints::did_you_mean(name, KEYWORDS.into_iter().chain(STATEMENT_WORDS))
                .filter(|_| name.len() > 3);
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
        Rule::no_name if mistake.inside.last().is_some_and(|(rule, _)| *rule == Rule::range) => {
            mistake.expected("the name of the counter").help(format!("write `{range}`"))
        }
        Rule::no_name => mistake.expected("the name of a variable"),
        Rule::no_to => keyword("to", "for i := 1 to 10 do statement"),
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
