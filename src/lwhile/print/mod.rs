//! L_While as text, on one line, with the fewest brackets.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::ast::{Declarer, Expr, ExprKind, For, Item, Program, Stmt, StmtKind, Style, Sugar, Var};
use super::build;
use crate::source::Name;
use crate::source::limits::deep;
use crate::source::operator::Level;
use crate::source::render::quoted;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spelling {
    #[default]
    Ascii,
    Math,
}

impl Spelling {
    /// How it writes one of our operators, or `not`.
    pub fn of(self, symbol: &'static str) -> &'static str {
        const MATH: [(&str, &str); 7] =
            [("==", "="), ("!=", "≠"), ("<=", "≤"), (">=", "≥"), ("&&", "∧"), ("||", "∨"), ("not", "¬")];
        MATH.iter()
            .find(|(ours, _)| self == Spelling::Math && *ours == symbol)
            .map_or(symbol, |(_, math)| math)
    }
}

/// `loosest` may stand there bare, and `next` is the level of the operator that follows, if any.
pub(crate) fn needs_brackets(expr: &Expr, loosest: Level, next: Option<Level>) -> bool {
    match &expr.kind {
        ExprKind::Binary(operator, _) => operator.level() < loosest,
        ExprKind::Not(_) => next > Some(Level::Not),
        ExprKind::If(_) => next.is_some(),
        _ => false,
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Printer<'p> {
    pub names: &'p [Name],
    pub spelling: Spelling,
    /// Without one, all that other courses write is spelt out in the first grammar, as far as it can be.
    pub style: Option<Style>,
}

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

impl<'p> Printer<'p> {
    pub fn new(names: &'p [Name]) -> Printer<'p> {
        Printer { names, spelling: Spelling::Ascii, style: None }
    }

    /// In the program's own style, but on one line.
    pub fn of(program: &'p Program) -> Printer<'p> {
        Printer {
            style: Some(Style { has_line_ends: false, ..program.style }),
            ..Printer::new(&program.names)
        }
    }

    /// A statement, or the statements of a block without its braces.
    pub fn statement(self, stmt: &Stmt) -> String {
        let arena = Arena::new();
        let layout = Layout { arena: &arena, printer: self };
        text(layout.sequence(layout.spelt_out(stmt).as_ref().unwrap_or(stmt).sequence()))
    }

    pub fn expression(self, expr: &Expr) -> String {
        let arena = Arena::new();
        text(Layout { arena: &arena, printer: self }.whole(expr))
    }

    /// What a compound statement begins with, such as `while x > 0 do`.
    pub fn head(self, stmt: &Stmt) -> String {
        let arena = Arena::new();
        text(Layout { arena: &arena, printer: self }.head(stmt))
    }
}

fn text(doc: Doc<'_>) -> String {
    doc.pretty(usize::MAX).to_string()
}

struct Layout<'a> {
    arena: &'a Arena<'a>,
    printer: Printer<'a>,
}

impl<'a> Layout<'a> {
    fn style(&self) -> Style {
        self.printer.style.unwrap_or_default()
    }

    fn is_like_c(&self) -> bool {
        let style = self.style();
        style.is_like_c && style.loop_end.or(style.if_end).is_none()
    }

    fn name(&self, var: Var) -> Doc<'a> {
        self.arena.text(&*self.printer.names[var])
    }

    fn sequence(&self, statements: &[Stmt]) -> Doc<'a> {
        let separator =
            if self.style().has_line_ends { self.arena.hardline() } else { self.arena.text("; ") };
        self.arena.intersperse(statements.iter().map(|stmt| self.statement(stmt, false)), separator)
    }

    /// A `for` of three parts as the `while` that it stands for, if there is no style to keep.
    fn spelt_out(&self, stmt: &Stmt) -> Option<Stmt> {
        let StmtKind::For(parts) = &stmt.kind else { return None };
        (!parts.is_range && self.printer.style.is_none()).then(|| {
            let round = build::block(vec![parts.body.clone(), parts.step.clone()]);
            build::block(vec![parts.start.clone(), build::while_loop(parts.test.clone(), round)])
        })
    }

    fn head(&self, stmt: &Stmt) -> Doc<'a> {
        let arena = self.arena;
        let around = |keyword: &'static str, test: &Expr, word: &'static str| {
            let test = self.whole(test);
            arena.text(keyword) + if self.is_like_c() { test.parens() } else { test + word }
        };
        match &stmt.kind {
            StmtKind::Skip => arena.text("skip"),
            StmtKind::Assign(var, expr) => self.assignment(*var, expr, stmt.sugar),
            StmtKind::Read(var) if stmt.sugar == Sugar::Call => self.name(*var) + self.becomes() + "read()",
            StmtKind::Read(var) => arena.text("read ") + self.name(*var),
            StmtKind::Print(items) => {
                let item = |item: &Item| match item {
                    Item::Text(text) => arena.text(quoted(text)),
                    Item::Value(expr) => self.whole(expr),
                };
                arena.text("print ") + arena.intersperse(items.iter().map(item), ", ")
            }
            StmtKind::Claim(claim, test) => arena.text(claim.word()) + " " + self.whole(test),
            StmtKind::If(test, ..) => around("if ", test, " then"),
            StmtKind::While(test, _) => around("while ", test, " do"),
            StmtKind::DoWhile(..) => arena.text("do"),
            StmtKind::For(parts) => {
                arena.text("for ") + self.header(parts).parens() + if self.is_like_c() { "" } else { " do" }
            }
            StmtKind::Block(_) => arena.text("{"),
        }
    }

    fn becomes(&self) -> &'static str {
        if self.is_like_c() { " = " } else { " := " }
    }

    fn assignment(&self, var: Var, value: &Expr, sugar: Sugar) -> Doc<'a> {
        let name = self.name(var);
        match (self.printer.style.map_or(Sugar::None, |_| sugar), &value.kind) {
            (Sugar::Update, ExprKind::Binary(operator, sides)) => {
                name + " " + operator.symbol() + "= " + self.whole(&sides[1])
            }
            (Sugar::Step, ExprKind::Binary(operator, _)) => name + operator.symbol() + operator.symbol(),
            (Sugar::Declared(Declarer::Var), _) => {
                self.arena.text("var ") + name + self.becomes() + self.whole(value)
            }
            (sugar @ (Sugar::Declared(declarer) | Sugar::Default(declarer)), _) => {
                let declared =
                    self.arena.text(if declarer == Declarer::Int { "int " } else { "bool " }) + name;
                if sugar == Sugar::Default(declarer) {
                    declared
                } else {
                    declared + " = " + self.whole(value)
                }
            }
            _ => name + self.becomes() + self.whole(value),
        }
    }

    fn header(&self, parts: &For) -> Doc<'a> {
        let listed =
            |part: &Stmt| self.arena.intersperse(part.sequence().iter().map(|stmt| self.head(stmt)), ", ");
        match parts.range() {
            Some((var, from, to)) => self.name(var) + " in " + self.whole(from) + ".." + self.whole(to),
            None => listed(&parts.start) + "; " + self.whole(&parts.test) + "; " + listed(&parts.step),
        }
    }

    fn braced(&self, statements: &[Stmt]) -> Doc<'a> {
        if statements.is_empty() {
            self.arena.text("{ }")
        } else {
            self.arena.text("{ ") + self.sequence(statements) + " }"
        }
    }

    /// A body or a branch, with the space before it. `is_closed` if a word will end it.
    fn body(&self, body: &Stmt, is_closed: bool, before_else: bool) -> Doc<'a> {
        match body.sequence() {
            [] if is_closed => self.arena.nil(),
            statements if is_closed => self.arena.space() + self.sequence(statements),
            statements if self.is_like_c() => self.arena.space() + self.braced(statements),
            _ => self.arena.space() + self.statement(body, before_else),
        }
    }

    fn statement(&self, stmt: &Stmt, before_else: bool) -> Doc<'a> {
        let Style { loop_end, if_end, .. } = self.style();
        let closer = |word: Option<&'static str>| word.map(|word| self.arena.space() + word);
        let repeated = |body: &Stmt, own_word: &'static str| {
            let word =
                loop_end.map(|word| if matches!(word, "endwhile" | "endfor") { own_word } else { word });
            self.head(stmt) + self.body(body, word.is_some(), before_else) + closer(word)
        };
        deep(|| match &stmt.kind {
            _ if let Some(plain) = self.spelt_out(stmt) => self.statement(&plain, before_else),
            StmtKind::If(_, _, None) if before_else && if_end.is_none() => {
                self.braced(std::slice::from_ref(stmt))
            }
            StmtKind::If(_, then, otherwise) => {
                let then = self.body(then, if_end.is_some(), otherwise.is_some());
                let otherwise = otherwise.as_ref().map(|otherwise| match otherwise.kind {
                    StmtKind::If(..) => self.arena.text(" else ") + self.statement(otherwise, before_else),
                    _ => self.arena.text(" else") + self.body(otherwise, if_end.is_some(), before_else),
                });
                self.head(stmt) + then + otherwise + closer(if_end)
            }
            StmtKind::While(_, body) => repeated(body, "endwhile"),
            StmtKind::For(parts) => repeated(&parts.body, "endfor"),
            StmtKind::DoWhile(body, test) => {
                let test = if self.is_like_c() { self.whole(test).parens() } else { self.whole(test) };
                self.head(stmt) + self.body(body, false, false) + " while " + test
            }
            StmtKind::Block(statements) => self.braced(statements),
            _ => self.head(stmt),
        })
    }

    fn whole(&self, expr: &Expr) -> Doc<'a> {
        self.expression(expr, Level::Or, None)
    }

    fn expression(&self, expr: &Expr, loosest: Level, next: Option<Level>) -> Doc<'a> {
        if needs_brackets(expr, loosest, next) {
            return self.whole(expr).parens();
        }
        let (arena, spelling) = (self.arena, self.printer.spelling);
        deep(|| match &expr.kind {
            ExprKind::Int(int) => arena.text(int.to_string()),
            ExprKind::Bool(truth) => arena.text(truth.to_string()),
            ExprKind::Var(var) => arena.text(&*self.printer.names[*var]),
            ExprKind::Negate(operand) => arena.text("-") + self.expression(operand, Level::Negation, next),
            ExprKind::Not(operand) => {
                arena.text(if spelling == Spelling::Math { "¬" } else { "not " })
                    + self.expression(operand, Level::Not, next)
            }
            ExprKind::Binary(operator, sides) => {
                let (left, right) = operator.operand_levels();
                let symbol = arena.text(" ") + spelling.of(operator.symbol()) + " ";
                self.expression(&sides[0], left, Some(operator.level()))
                    + symbol
                    + self.expression(&sides[1], right, next)
            }
            ExprKind::If(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.whole(part));
                arena.text("if ") + test + " then " + then + " else " + otherwise
            }
        })
    }
}
