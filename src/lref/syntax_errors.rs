//! Syntax errors in L_Ref, in the user's words.

use super::ast::{BASES, Builtin};
use super::grammar::{KEYWORDS, Rule, is_reserved};
use crate::source::{Error, Span, hints, syntax};

type RefMistake<'t> = syntax::Mistake<'t, Rule>;

pub(super) const NO_LOOPS: &str =
    "L_Ref has no loops; write a procedure: `let rec loop(): unit = if test then (body; loop()) in loop()`";
const CASE: &str = "write `case e of { left(x) => ...; right(y) => ... }`";

pub(super) fn is_mistake(rule: Rule, _previous: &str) -> bool {
    // The rules are in the order of the grammars, each of which keeps its marks together.
    (Rule::no_then..=Rule::no_end).contains(&rule)
        || (Rule::no_operands..=Rule::no_close_bracket).contains(&rule)
        || matches!(rule, Rule::unclosed_comment | Rule::unclosed_string)
}

pub(super) fn stray_else(span: Span) -> Error {
    Error::syntax(span, "this `else` has no `if`").help(
        "a `;` ends an `if`, so a branch of several steps needs parentheses: `if c then (a; b) else ...`",
    )
}

pub(super) fn explain(mistake: &RefMistake<'_>) -> Error {
    match mistake.rule {
        Rule::unclosed_comment => hints::unclosed_comment(mistake.at, "*/"),
        Rule::unclosed_string => hints::unclosed_string(mistake.at),
        _ => hints::stray_character(mistake)
            .or_else(|| reserved_as_name(mistake))
            .or_else(|| braces_as_block(mistake))
            .or_else(|| wrong_case(mistake))
            .or_else(|| foreign_symbol(mistake))
            .unwrap_or_else(|| missing(mistake)),
    }
}

/// A keyword with capitals reads as a variable, so the parse may go on for long after it.
fn wrong_case(mistake: &RefMistake<'_>) -> Option<Error> {
    let line = mistake.text[..mistake.at].rfind('\n').map_or(0, |at| at + 1);
    let start = mistake.inside.last().map_or(line, |(_, start)| line.max(*start));
    let opens_the_line = mistake.at - mistake.text[start..mistake.at].trim_start().len();
    hints::wrong_case(mistake, &KEYWORDS)
        .or_else(|| hints::wrong_case_at(mistake.text, mistake.token_at(opens_the_line), &KEYWORDS))
}

fn reserved_as_name(mistake: &RefMistake<'_>) -> Option<Error> {
    let (previous, found) = (mistake.previous(), mistake.found());
    if mistake.rule == Rule::no_name && found == "=" && is_reserved(previous) {
        return Some(hints::reserved_as_name(previous, mistake.before[0]));
    }
    let is_misused = matches!(mistake.rule, Rule::no_name | Rule::no_pattern) && is_reserved(found);
    if is_misused { Some(hints::reserved_as_name(found, mistake.found_span())) } else { None }
}

fn braces_as_block(mistake: &RefMistake<'_>) -> Option<Error> {
    let &(rule, start) = mistake.inside.last()?;
    let is_at_first_field = mistake.before.iter().any(|token| token.start as usize == start);
    if rule != Rule::record || !is_at_first_field || matches!(mistake.found(), "" | ":" | "," | "}") {
        return None;
    }
    let error =
        Error::syntax(mistake.opener(), "braces make a record here, as in `{x = 1}`, and not a block");
    let line = mistake.text[..start].rsplit('\n').next().unwrap_or_default();
    let is_loop =
        line.split(|c: char| !c.is_alphanumeric()).any(|word| matches!(word, "while" | "for" | "do"));
    Some(error.help(if is_loop { NO_LOOPS } else { "group steps with parentheses: `(a; b)`" }))
}

/// A symbol or a word that another language would have in this place.
fn foreign_symbol(mistake: &RefMistake<'_>) -> Option<Error> {
    let (previous, found) = (mistake.previous(), mistake.found());
    let error = |message: &str, help: &str| Some(Error::syntax(mistake.found_span(), message).help(help));
    let ends_an_expression =
        matches!(mistake.rule, Rule::no_end | Rule::no_then | Rule::no_close_paren | Rule::no_close_bracket);
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    match (mistake.rule, found) {
        (Rule::no_label, _) if is_number(found) && is_number(&mistake.text[mistake.before[1].range()]) => {
            Some(hints::decimal_number(mistake.before[1].to(mistake.found_span())))
        }
        (Rule::no_expression, "else") if previous == ";" => Some(
            Error::syntax(mistake.before[0], "a `;` cannot stand before `else`")
                .label("this ends the `if`")
                .help("remove the `;`"),
        ),
        (Rule::no_expression, "" | ")" | "in") if previous == ";" => Some(
            Error::syntax(mistake.before[0], "nothing follows this `;`")
                .incomplete_if(found.is_empty())
                .help("`;` stands between two expressions: remove it, or add the result after it"),
        ),
        (Rule::no_equals, ":=") => error(
            "`let` binds with `=`, and `:=` assigns to a cell",
            "for a variable that can change, write `let x = ref(0) in x := 1`",
        ),
        (_, "=") if ends_an_expression => error(
            "`=` is not an operator in L_Ref",
            "to compare, write `==`; to assign to a cell, write `:=`",
        ),
        (_, "<>") => error("`<>` is not an operator in L_Ref", "write `!=`"),
        (Rule::no_in, "and") => error(
            "`and` joins only the functions of a `let rec`",
            "for the conjunction of two tests, write `&&`",
        ),
        (_, "and") if ends_an_expression => error("`and` is not an operator in L_Ref", "write `&&`"),
        (_, "&" | "|") => error(&format!("`{found}` is not an operator"), &format!("write `{found}{found}`")),
        (Rule::no_expression, "fun") | (Rule::no_dot, "->" | "=>") => error(
            "this is not how L_Ref writes a function",
            "write `\\x: int. x + 1`, or `let fun f(x: int) = x + 1 in ...`",
        ),
        _ => None,
    }
}

/// Without its keyword, what follows reads as more arguments, so the parse notices only much later.
fn lacks(mistake: &RefMistake<'_>, keyword: &str) -> Error {
    let opener = mistake.opener();
    let (opening, read) = (&mistake.text[opener.range()], &mistake.text[opener.start as usize..mistake.at]);
    let is_noticed_late = mistake.found().is_empty()
        || read.trim_end().contains('\n')
        || keyword == "then" && read.contains("else");
    if !is_noticed_late {
        let error = mistake.expected(&format!("`{keyword}`"));
        return error.related(opener, format!("this `{opening}` needs one"));
    }
    Error::syntax(opener, format!("this `{opening}` has no `{keyword}`"))
        .related(mistake.found_span(), format!("there was still no `{keyword}` by here"))
        .incomplete_if(mistake.found().is_empty())
}

fn missing(mistake: &RefMistake<'_>) -> Error {
    let (opener, previous, found) = (mistake.opener(), mistake.previous(), mistake.found());
    let bracket = |opening: char| {
        let start = opener.start as usize;
        mistake.token_at(start + mistake.text[start..mistake.at].find([opening, '⟨']).unwrap_or(0))
    };
    match mistake.rule {
        _ if matches!(found, "ref" | "array") && BASES.iter().any(|(_, name)| *name == previous) => {
            let message = format!("`{found}` comes before the type that it holds");
            Error::syntax(mistake.before[0].to(mistake.found_span()), message)
                .help(format!("write `{found}[{previous}]`"))
        }
        Rule::no_end if matches!(found, ")" | "}" | "]") => {
            Error::syntax(mistake.found_span(), format!("this `{found}` closes nothing"))
                .help("remove it, or add the bracket that opens it")
        }
        Rule::no_end if found == "in" => Error::syntax(mistake.found_span(), "this `in` has no `let`"),
        Rule::no_end if found == "," => {
            mistake.expected("an operator").help("a tuple needs parentheses: `(a, b)`")
        }
        Rule::no_end | Rule::no_close_paren if matches!(found, "let" | "if") => mistake
            .expected("`;`")
            .related(mistake.after_previous(), "add `;` here")
            .help("`;` stands between two steps, as in `r := 1; !r`"),
        Rule::no_end => mistake.expected("an operator or the end of the program"),
        Rule::no_close_paren => mistake.unclosed(bracket('('), ")"),
        Rule::no_close_bracket => mistake.unclosed(bracket('['), "]"),
        Rule::no_close_brace if mistake.inside.last().is_some_and(|(rule, _)| *rule == Rule::case) => {
            mistake.expected("`}`").related(opener, "to end this `case`").help(CASE)
        }
        Rule::no_close_brace => {
            mistake.unclosed(opener, if mistake.text[opener.range()].is_ascii() { "}" } else { "⟩" })
        }
        Rule::no_in => {
            lacks(mistake, "in").help("write `let x = 1 in ...`: the name is known only in what follows `in`")
        }
        Rule::no_then => lacks(mistake, "then").help("write `if test then ... else ...`"),
        Rule::no_equals
            if &mistake.text[mistake.before[1].range()] == "let"
                && found.starts_with(|c: char| c.is_alphabetic() || c == '(' || c == '[')
                && !is_reserved(found) =>
        {
            mistake.expected("`=`").help("a function is defined by `let fun f(x: int) = ... in ...`")
        }
        Rule::no_equals => mistake.expected("`=`"),
        Rule::no_dot => mistake.expected("`.`").help("a `.` stands before the body, as in `\\x: int. x + 1`"),
        Rule::no_colon => mistake.expected("`:`").help("a record type is written `{x: int, y: bool}`"),
        Rule::no_params => mistake
            .expected("parameters in parentheses")
            .help(format!("write `{previous}(x: int)`, or `{previous}()` for none")),
        Rule::no_name => mistake.expected("a name"),
        Rule::no_pattern => mistake.expected("a name, `_` or a tuple of them"),
        Rule::no_label => mistake.expected("the label of a field"),
        Rule::no_operands => {
            let has_two = Builtin::named(previous).is_some_and(Builtin::takes_two);
            let operand = Some(found).filter(|it| it.starts_with(char::is_alphanumeric) && !is_reserved(it));
            let operands = if has_two { "a, b" } else { operand.unwrap_or("...") };
            let message = format!("`{previous}` needs parentheses around what it is given");
            Error::syntax(mistake.before[0], message).help(format!("write `{previous}({operands})`"))
        }
        Rule::no_of => mistake.expected("`of`").help(CASE),
        Rule::no_arms => mistake.expected("`{`").help(CASE),
        Rule::no_arm => mistake.expected("a `left` arm and a `right` arm, with `;` between them").help(CASE),
        Rule::no_fat_arrow => mistake.expected("`=>`").help(CASE),
        Rule::no_type => {
            let meant = BASES.iter().map(|(_, name)| *name).find(|name| found.starts_with(name));
            mistake.expected("a type").help(match meant {
                Some(name) => format!("write `{name}`"),
                None => "types are written like `int`, `bool`, `str`, `unit`, `ref[int]` and `int -> int`; a type name starts with a capital".to_owned(),
            })
        }
        Rule::no_type_name => {
            mistake.expected("a type name").help("a type name starts with a capital, as `A` does")
        }
        Rule::no_content => mistake.expected("`[`").help(format!("the type is written `{previous}[int]`")),
        _ if mistake.before[0].end == 0 && found.is_empty() => {
            Error::syntax(mistake.found_span(), "the program is empty")
                .help("an L_Ref program is one expression, such as `1 + 1`")
        }
        _ => mistake.expected("an expression"),
    }
}
