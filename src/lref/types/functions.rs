//! The typing rules for functions and type abstractions.

use super::check::Checker;
use super::mismatch::{self, Expected};
use super::repr::{Type, TypeShape};
use crate::lref::ast::{Base, Connective, Expr, Function, Kind, Param, TypeExpr};
use crate::source::{Name, Result};

/// What the header of a function declares.
struct Signature {
    variables: Vec<Type>,
    params: Vec<Type>,
    result: Option<Expected>,
}

impl Signature {
    fn whole(&self, result: Type) -> Type {
        let function = Type::infix(Connective::Function, Type::tuple(self.params.clone()), result);
        self.variables.iter().rfold(function, |body, variable| body.generalised(variable))
    }
}

impl Checker<'_> {
    pub fn let_fun(&mut self, function: &Function) -> Result<()> {
        let signature = self.signature(function, None)?;
        let result = self.function_body(function, &signature);
        let result = result.map_err(|error| mismatch::in_definition(error, &function.name))?;
        self.variables.bind(&function.name.it, signature.whole(result));
        Ok(())
    }

    pub fn let_rec(&mut self, functions: &[Function]) -> Result<()> {
        let mut signatures = Vec::new();
        for function in functions {
            let signature = self.signature(function, None)?;
            self.bind_recursive(function, &signature)?;
            signatures.push(signature);
        }
        for (function, signature) in functions.iter().zip(&signatures) {
            self.function_body(function, signature)?;
        }
        Ok(())
    }

    fn bind_recursive(&mut self, function: &Function, signature: &Signature) -> Result<()> {
        let result = signature.result.as_ref().ok_or_else(|| mismatch::no_result_type(function))?;
        self.variables.bind(&function.name.it, signature.whole(result.wanted.clone()));
        Ok(())
    }

    fn signature(&mut self, function: &Function, expected: Option<&Expected>) -> Result<Signature> {
        let mark = self.types.mark();
        let variables = function.type_params.iter().map(|name| self.bind_type_variable(name)).collect();
        let known = expected.and_then(|it| it.wanted.sides(Connective::Function));
        let params = self.params(&function.params, expected)?;
        let result = match &function.result {
            Some(result) => Some(Expected { why: "the result is declared as", ..self.annotation(result)? }),
            None => expected.zip(known).map(|(expected, (_, result))| expected.narrowed(result.clone())),
        };
        self.types.restore(mark);
        Ok(Signature { variables, params, result })
    }

    fn bind_type_variable(&mut self, name: &Name) -> Type {
        let variable = self.type_variable(name);
        self.bind_type(name, variable.clone());
        variable
    }

    /// `expected` is of the whole function.
    fn params(&mut self, params: &[Param], expected: Option<&Expected>) -> Result<Vec<Type>> {
        let mut argument = expected.and_then(|it| Some(it.wanted.sides(Connective::Function)?.0));
        let mut types = Vec::new();
        for (index, param) in params.iter().enumerate() {
            let mut known = argument;
            if index + 1 < params.len() && !argument.is_some_and(|it| it.is(Base::Empty)) {
                (known, argument) = argument.and_then(|it| it.sides(Connective::Product)).unzip();
            }
            types.push(match (&param.annotation, known) {
                (Some(annotation), _) => self.resolve(annotation)?,
                (None, Some(known)) => known.clone(),
                (None, None) => return Err(mismatch::no_annotation(param)),
            });
        }
        Ok(types)
    }

    fn function_body(&mut self, function: &Function, signature: &Signature) -> Result<Type> {
        let marks = (self.variables.mark(), self.types.mark());
        self.types.extend(function.type_params.iter().zip(signature.variables.iter().cloned()));
        let names = function.params.iter().map(|param| &param.name.it);
        self.variables.extend(names.zip(signature.params.iter().cloned()));
        let result = self.check_or_infer(&function.body, signature.result.as_ref())?;
        self.variables.restore(marks.0);
        self.types.restore(marks.1);
        self.observe(|observer| observer.returned(function, &result));
        Ok(result)
    }

    /// `\x. e` and `rec f(x). e`
    pub(super) fn abstraction(&mut self, expr: &Expr, expected: Option<&Expected>) -> Result<Type> {
        let hint = self.hint(expr)?;
        let expected = hint.as_ref().or(expected);
        let found = match &expr.kind {
            Kind::Rec(function) => {
                let signature = self.signature(function, expected)?;
                self.bind_recursive(function, &signature)?;
                signature.whole(self.function_body(function, &signature)?)
            }
            Kind::Lambda(param, body) => {
                let argument = Type::tuple(self.params(std::slice::from_ref(param), expected)?);
                self.variables.bind(&param.name.it, argument.clone());
                let result = expected.and_then(|it| it.side(Connective::Function, 1));
                Type::infix(Connective::Function, argument, self.check_or_infer(body, result.as_ref())?)
            }
            _ => unreachable!("only functions are abstractions"),
        };
        self.observe(|observer| observer.chose(expr, &found));
        Ok(found)
    }

    pub(super) fn type_abstraction(
        &mut self,
        name: &Name,
        body: &Expr,
        expected: Option<&Expected>,
    ) -> Result<Type> {
        let variable = self.bind_type_variable(name);
        let expected = expected.and_then(|expected| match expected.wanted.shape() {
            TypeShape::Forall(_, body) => Some(expected.narrowed(body.instantiated(&variable))),
            _ => expected.part(None),
        });
        let body = self.check_or_infer(body, expected.as_ref())?;
        self.relations.charge(body.size().min(1 << 12));
        Ok(body.generalised(&variable))
    }

    pub(super) fn application(&mut self, callee: &Expr, argument: &Expr) -> Result<Type> {
        let found = self.infer(callee)?;
        let (wanted, result) = match found.sides(Connective::Function) {
            Some((wanted, result)) => (wanted.clone(), result.clone()),
            None if found.is(Base::Empty) => (Type::base(Base::Any), found),
            None => return Err(mismatch::not_a_function(callee, &found, argument)),
        };
        self.check(argument, &Expected::new(wanted, callee.span, "this function takes"))?;
        Ok(result)
    }

    pub(super) fn type_application(&mut self, callee: &Expr, argument: &TypeExpr) -> Result<Type> {
        let (found, argument) = (self.infer(callee)?, self.resolve(argument)?);
        self.relations.charge(found.size().min(1 << 12));
        match found.shape() {
            TypeShape::Forall(_, body) => Ok(body.instantiated(&argument)),
            TypeShape::Base(Base::Empty) => Ok(found),
            _ => Err(mismatch::wrong_shape(callee.span, &found, "a polymorphic value")
                .note("only a value with a `forall` type takes a type argument")),
        }
    }
}
