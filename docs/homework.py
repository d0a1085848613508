"""A first interpreter of WHILE, as a student might write it. It has one bug, which `fuzz` finds."""
import re
import sys
from collections.abc import Callable

State = dict[str, int]
Code = Callable[[State], int]

OPERATORS: dict[str, tuple[int, Callable[[int, int], int]]] = {
    "||": (1, lambda a, b: a or b),
    "&&": (2, lambda a, b: a and b),
    "==": (3, lambda a, b: a == b),
    "<": (3, lambda a, b: a < b),
    "+": (4, lambda a, b: a + b),
    "-": (4, lambda a, b: a - b),
    "*": (5, lambda a, b: a * b),
}
tokens = re.findall(r"\w+|:=|==|&&|\|\||\S", sys.stdin.read()) + ["end of input"]


def takes(token: str) -> bool:
    return tokens[0] == token and bool(tokens.pop(0))


def operand() -> Code:
    token = tokens.pop(0)
    if token == "(":
        inner = expression(1)
        takes(")")
        return inner
    if token in ("not", "-"):
        inner = operand()
        return lambda state: not inner(state) if token == "not" else -inner(state)
    if token.isdigit() or token in ("true", "false"):
        return lambda _: int(token) if token.isdigit() else token == "true"
    return lambda state: state[token]


def combined(apply: Callable[[int, int], int], left: Code, right: Code) -> Code:
    return lambda state: apply(left(state), right(state))


def expression(loosest: int) -> Code:
    left = operand()
    while tokens[0] in OPERATORS and OPERATORS[tokens[0]][0] >= loosest:
        level, apply = OPERATORS[tokens.pop(0)]
        left = combined(apply, left, expression(level))
    return left


def statement() -> Callable[[State], object]:
    if takes("skip"):
        return lambda _: None
    if takes("{"):
        block = statements()
        takes("}")
        return block
    if takes("if"):
        test, _, then, _, otherwise = expression(1), takes("then"), statement(), takes("else"), statement()
        return lambda state: then(state) if test(state) else otherwise(state)
    if takes("while"):
        test, _, body = expression(1), takes("do"), statement()

        def loop(state: State) -> None:
            while test(state):
                body(state)

        return loop
    name, _, value = tokens.pop(0), takes(":="), expression(1)
    return lambda state: state.update({name: value(state)})


def statements() -> Callable[[State], object]:
    steps = [statement()]
    while takes(";"):
        steps.append(statement())
    return lambda state: [step(state) for step in steps]


final: State = {}
statements()(final)
for variable, number in final.items():
    print(variable, "=", number)
