"""Catches NumPy's default integer, which has 32 bits on Windows, on whatever platform this runs.

`unstated_widths` reads the source. `watch` runs the product with every NumPy call and operator
watched, for what no reading can tell: the sum of a mask, or a mask times a whole number.
"""

import ast
import builtins
import operator
import os
import re
import sys
from importlib.machinery import SourceFileLoader

import numpy as np

# The place of `dtype` among the arguments of the functions that must be given one.
_NEED_DTYPE = {"arange": 3, "full": 2, "cumsum": 2, "cumprod": 2, "indices": 1}
_PLATFORM_WIDTHS = {"int_", "intc", "intp", "uint", "long", "ulong", "mgrid", "ogrid", "r_", "c_"}
_TAKE_DTYPE = {"array", "asarray", "astype", "view", "zeros", "ones", "empty", "eye", *_NEED_DTYPE}
# These return pointer-sized integers everywhere.
_POINTER_SIZED = re.compile(r"arg[a-z]+|\w*nonzero|bincount|searchsorted|lexsort|\w*ravel\w*index")
# These return the type of their first argument, whatever the others are.
_LIKE_THE_FIRST = {"repeat", "take", "tile", "take_along_axis", "resize", "pad", "roll", "delete"}
_OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.Pow: "pow",
    ast.LShift: "lshift",
    ast.RShift: "rshift",
    ast.BitAnd: "and_",
    ast.BitOr: "or_",
    ast.BitXor: "xor",
}
# The one module that looks at a caller's integers before it widens them.
_DOOR = os.path.join("core", "arrays.py")  # noqa: PTH118
_DEFAULT = np.dtype(int)
_NUMPY_VALUES = np.ndarray, np.generic

# "file:line" of each place where the default has got in.
sightings = set()


def unstated_widths(source):
    """The numbers of the lines that leave the width to the platform, or pack a key by hand."""
    return sorted({node.lineno for node in ast.walk(ast.parse(source)) if _is_unstated(node)})


def _is_unstated(node):
    if isinstance(node, ast.Attribute):
        return node.attr in _PLATFORM_WIDTHS and ast.unparse(node.value) == "np"
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr | ast.Add):
        return any(_is_wide_shift(side) for side in (node.left, node.right))
    if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Attribute):
        return False
    name, named = node.func.attr, [k.value for k in node.keywords if k.arg == "dtype"]
    given = named + node.args * (name in _TAKE_DTYPE)
    if any(ast.unparse(value) in ("int", "'int'") for value in given):
        return True
    if name in ("array", "asarray") and not named and len(node.args) == 1:
        return bool(re.fullmatch(r"[-\d, \[\]()]*\d[-\d, \[\]()]*", ast.unparse(node.args[0])))
    return name in _NEED_DTYPE and not named and len(node.args) <= _NEED_DTYPE[name]


def _is_wide_shift(node):
    is_shift = isinstance(node, ast.BinOp) and isinstance(node.op, ast.LShift)
    return is_shift and isinstance(node.right, ast.Constant) and node.right.value >= 16


def watched_code(source, path):
    tree = ast.fix_missing_locations(_Watching().visit(ast.parse(source)))
    return compile(tree, path, "exec", dont_inherit=True)


def watch(is_on):
    """From now on, the product's modules are watched as they are imported."""
    builtins._watched_call_, builtins._watched_operator_ = _call, _operate
    plain = SourceFileLoader.get_code

    def get_code(loader, name):
        if is_on and re.search(r"\bsplit_tweak\.(core|addon)\b", name):
            return watched_code(loader.get_data(loader.path), loader.path)
        return plain(loader, name)

    SourceFileLoader.get_code = get_code


class _Watching(ast.NodeTransformer):
    def visit_Call(self, node):
        self.generic_visit(node)
        if not isinstance(node.func, ast.Attribute):
            return node
        return self._through("_watched_call_", node, [node.func, *node.args], node.keywords)

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if type(node.op) not in _OPERATORS:
            return node
        name = ast.Constant(_OPERATORS[type(node.op)])
        return self._through("_watched_operator_", node, [name, node.left, node.right], [])

    @staticmethod
    def _through(watcher, node, arguments, keywords):
        return ast.copy_location(ast.Call(ast.Name(watcher, ast.Load()), arguments, keywords), node)


def _operate(name, left, right):
    result = getattr(operator, name)(left, right)
    if _is_default(result) and not (_has_width(left) or _has_width(right)):
        _note()
    return result


def _call(function, /, *arguments, **options):
    result = function(*arguments, **options)
    if _is_default(result) and _chose_the_width(function, arguments, options):
        _note()
    return result


def _chose_the_width(function, arguments, options):
    owner, name = getattr(function, "__self__", None), getattr(function, "__name__", "")
    is_numpy = isinstance(owner, (*_NUMPY_VALUES, np.ufunc, np.random.Generator))
    if not (is_numpy or getattr(np, name, None) is function):
        return False
    if "dtype" in options or _POINTER_SIZED.fullmatch(name) or name in ("dtype", "int64", "int32"):
        return False
    operands = [owner, *arguments] if isinstance(owner, _NUMPY_VALUES) else arguments
    if name in _LIKE_THE_FIRST:
        operands = operands[:1]
    return not _has_width(operands[1:] if name == "where" else operands)


def _is_default(value):
    return isinstance(value, _NUMPY_VALUES) and value.dtype == _DEFAULT


def _has_width(value):
    """Whether a result could have inherited its width from this, or been told it."""
    if isinstance(value, list | tuple):
        return any(map(_has_width, value))
    return _is_default(value) or value is _DEFAULT.type or isinstance(value, np.dtype)


def _note():
    caller = sys._getframe(2)
    if not caller.f_code.co_filename.endswith(_DOOR):
        sightings.add(f"{caller.f_code.co_filename}:{caller.f_lineno}")
