"""Writing a node group as Python: each operation on a `Value` adds a node to the open group."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import wraps
from typing import Any, Literal, ParamSpec, TypeAlias, TypeVar, cast

import bpy

from .layout import lay_out

Given: TypeAlias = "Value | float | str | tuple[float, ...] | None"
Number: TypeAlias = "Value | float"
_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned", bound="Value | tuple[Value, ...]")

_SOCKETS = {"FLOAT": "Float", "INT": "Int", "BOOLEAN": "Bool", "RGBA": "Color"}
_open: list[Group] = []
_subgroups: dict[str, bpy.types.NodeTree] = {}


class Value:
    """An output socket. Whole numbers are floats too, since Blender 4.2 has no Integer Math."""

    def __init__(self, socket: bpy.types.NodeSocket) -> None:
        self._socket = socket

    @property
    def socket(self) -> bpy.types.NodeSocket:
        return self._socket

    def named(self, label: str) -> Value:
        cast(bpy.types.Node, self.socket.node).label = label
        return self

    def __add__(self, other: Number) -> Value:
        return math("ADD", self, other)

    def __radd__(self, other: float) -> Value:
        return math("ADD", other, self)

    def __sub__(self, other: Number) -> Value:
        return math("SUBTRACT", self, other)

    def __rsub__(self, other: float) -> Value:
        return math("SUBTRACT", other, self)

    def __mul__(self, other: Number) -> Value:
        return math("MULTIPLY", self, other)

    def __rmul__(self, other: float) -> Value:
        return math("MULTIPLY", self, other)

    def __truediv__(self, other: Number) -> Value:
        """0 where `other` is."""
        return math("DIVIDE", self, other)

    def __rtruediv__(self, other: float) -> Value:
        return math("DIVIDE", other, self)

    def __floordiv__(self, other: Number) -> Value:
        return math("FLOOR", self / other)

    def __mod__(self, other: Number) -> Value:
        return math("FLOORED_MODULO", self, other)

    def __pow__(self, other: Number) -> Value:
        return math("POWER", self, other)

    def __rpow__(self, other: float) -> Value:
        return math("POWER", other, self)

    def __abs__(self) -> Value:
        return math("ABSOLUTE", self)

    def __lt__(self, other: Number) -> Value:
        return node("FunctionNodeCompare", {"A": self, "B": other}, operation="LESS_THAN")[0]

    def __gt__(self, other: Number) -> Value:
        return node("FunctionNodeCompare", {"A": self, "B": other}, operation="GREATER_THAN")[0]

    def equals(self, other: Number) -> Value:
        return node("FunctionNodeCompare", {"A": self, "B": other}, operation="EQUAL")[0]

    def __and__(self, other: Value) -> Value:
        return node("FunctionNodeBooleanMath", {0: self, 1: other}, operation="AND")[0]

    def __or__(self, other: Value) -> Value:
        return node("FunctionNodeBooleanMath", {0: self, 1: other}, operation="OR")[0]

    def __invert__(self) -> Value:
        return node("FunctionNodeBooleanMath", {0: self}, operation="NOT")[0]

    def __bool__(self) -> bool:
        raise TypeError("A socket has no value yet: use `where`")


class _Input(Value):
    """Each frame gets a Group Input of its own, so that no wire crosses the whole tree."""

    def __init__(self, group: Group, identifier: str) -> None:
        self._group, self._identifier = group, identifier

    @property
    def socket(self) -> bpy.types.NodeSocket:
        return next(own for own in self._group.entrance() if own.identifier == self._identifier)


class Node:
    def __init__(self, made: bpy.types.Node) -> None:
        self.made = made

    def __getitem__(self, key: str | int) -> Value:
        return Value(_find(self.made.outputs[:], key))

    def feed(self, inputs: Mapping[Any, Given]) -> Node:
        for key, given in inputs.items():
            socket = _find(self.made.inputs[:], key)
            if isinstance(given, Value):
                _open[-1].tree.links.new(given.socket, socket)
            elif given is not None:
                is_spread = socket.type == "VECTOR" and not isinstance(given, tuple)
                setattr(socket, "default_value", (given,) * 3 if is_spread else given)  # noqa: B010
        return self


def _find(sockets: Sequence[bpy.types.NodeSocket], key: str | int) -> bpy.types.NodeSocket:
    """By place, or by name. Where Blender has renamed a socket, "Old|New" lists both."""
    usable = [own for own in sockets if own.enabled]
    if isinstance(key, int):
        return usable[key]
    found = [own for own in usable if own.name in key.split("|")]
    if not found:
        raise KeyError(f"{key} is none of {[own.name for own in usable]}")
    return found[0]


def node(kind: str, inputs: Mapping[Any, Given] | None = None, **options: object) -> Node:
    made = _open[-1].add(kind if "Node" in kind else f"GeometryNode{kind}")
    for name, value in options.items():
        if name in made.bl_rna.properties:
            setattr(made, name, value)
        else:  # Blender 5 has made sockets of many menus.
            Node(made).feed({name.title(): str(value).title()})
    return Node(made).feed(inputs or {})


def kind_of(*values: Given) -> str:
    """As Blender names data: the type that can hold all of them."""
    kinds = {
        own.socket.type
        if isinstance(own, Value)
        else {bool: "BOOLEAN", tuple: "VECTOR"}.get(type(own), "VALUE")
        for own in values
        if own is not None
    }
    if others := kinds - {"VALUE", "INT", "BOOLEAN"}:
        return others.pop()
    return "BOOLEAN" if kinds == {"BOOLEAN"} else "FLOAT"


def math(operation: str, *values: Given) -> Value:
    kind = "ShaderNodeVectorMath" if kind_of(*values) == "VECTOR" else "ShaderNodeMath"
    return node(kind, dict(enumerate(values)), operation=operation)[0]


class Group:
    def __init__(self, name: str, description: str) -> None:
        self.tree = bpy.data.node_groups.new(name, "GeometryNodeTree")
        self.tree.description = description
        self._interface = cast(bpy.types.NodeTreeInterface, self.tree.interface)
        self._frame: bpy.types.Node | None = None
        self._entrance: bpy.types.Node | None = None
        self._panel: bpy.types.NodeTreeInterfacePanel | None = None
        self._menus: list[tuple[str, str]] = []

    def __enter__(self) -> Group:
        _open.append(self)
        return self

    def __exit__(self, *_: object) -> None:
        _open.pop()
        for name, default in self._menus:  # A menu has its items only once it is linked.
            setattr(self._interface.items_tree[name], "default_value", default)  # noqa: B010
        lay_out(self.tree)

    def add(self, kind: str) -> bpy.types.Node:
        made = self.tree.nodes.new(kind)
        made.parent, made.select = self._frame, False
        return made

    def entrance(self) -> Sequence[bpy.types.NodeSocket]:
        self._entrance = self._entrance or self.add("NodeGroupInput")
        return self._entrance.outputs[:]

    def step(self, title: str) -> None:
        if self._frame and not any(own.parent == self._frame for own in self.tree.nodes):
            self.tree.nodes.remove(self._frame)
        self._frame = self._entrance = None
        self._frame = self.add("NodeFrame")
        self._frame.label = title

    def panel(self, title: str, is_open: bool = True) -> None:
        """For the inputs that follow."""
        self._panel = self._interface.new_panel(title, default_closed=not is_open)

    def input(self, name: str, kind: str, tip: str = "", **options: object) -> Value:
        """The `options` are those of Blender's sockets, such as `default_value`."""
        item = self._socket(name, kind, "INPUT", tip)
        for option, value in options.items():
            setattr(item, option, value)
        return _Input(self, item.identifier)

    def setting(self, name: str, kind: str, tip: str, default: float, **options: object) -> Value:
        """An input with one value for the whole geometry."""
        return self.input(name, kind, tip, default_value=default, force_non_field=True, **options)

    def choice(self, menu: Value, items: Mapping[str, Number], default: str) -> Value:
        """The number that belongs to the item that is chosen in an input."""
        name = menu.socket.name
        switch = node("MenuSwitch", data_type="FLOAT")
        own = cast(bpy.types.GeometryNodeMenuSwitch, switch.made).enum_items
        for number, label in enumerate(items):
            (own[number] if number < len(own) else own.new(label)).name = label
        self._menus.append((name, default))
        return switch.feed({"Menu": menu, **items})[0].named(name)

    def output(self, **values: Value) -> None:
        for name, value in values.items():
            self._socket(_title(name), kind_of(value), "OUTPUT", "")
        self._frame = None
        node("NodeGroupOutput", dict(enumerate(values.values())))

    def _socket(self, name: str, kind: str, way: Literal["INPUT", "OUTPUT"], tip: str) -> Any:
        socket = f"NodeSocket{_SOCKETS.get(kind, kind.title())}"
        parent = self._panel if way == "INPUT" else None
        return self._interface.new_socket(
            name, description=tip, in_out=way, socket_type=socket, parent=parent
        )


def constant(value: float) -> Value:
    """For a subgroup's input, which takes a plain number as any socket does."""
    return cast(Value, value)


def step(title: str) -> None:
    """Opens a frame for the nodes that follow."""
    _open[-1].step(title)


def _title(name: str) -> str:
    return name.replace("_", " ").title()


def subgroup(
    *outputs: str,
) -> Callable[[Callable[_Arguments, _Returned]], Callable[_Arguments, _Returned]]:
    """The function becomes a group, and each call a node. Its first call sets the types."""

    def decorate(body: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
        name = _title(body.__name__.strip("_")).replace(" And ", " and ")

        @wraps(body)
        def call(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Returned:
            given = inspect.signature(body).bind(*arguments, **named).arguments
            if name not in _subgroups:
                # The dot keeps it out of Blender's menus.
                with Group(f".{name}", (body.__doc__ or "").partition("\n")[0]) as group:
                    inputs = {key: group.input(_title(key), kind_of(given[key])) for key in given}
                    found = cast(Callable[..., Value | tuple[Value, ...]], body)(**inputs)
                    values = found if isinstance(found, tuple) else (found,)
                    group.output(**dict(zip(outputs, values, strict=True)))
                _subgroups[name] = group.tree
            made = node("Group", node_tree=_subgroups[name], label=name)
            made.feed({_title(key): value for key, value in given.items()})
            values = tuple(made[number] for number in range(len(outputs)))
            return cast(_Returned, values if len(values) > 1 else values[0])

        return call

    return decorate


@contextmanager
def sharing_subgroups() -> Iterator[None]:
    try:
        yield
    finally:
        _subgroups.clear()


def repeated(count: Number, body: Callable[..., Sequence[Value]], **carried: Given) -> list[Value]:
    """A Repeat zone. `body` takes the carried values, and returns their next ones in order."""
    start, end = node("RepeatInput"), node("RepeatOutput")
    cast(bpy.types.GeometryNodeRepeatInput, start.made).pair_with_output(
        cast(bpy.types.GeometryNode, end.made)
    )
    items = cast(bpy.types.GeometryNodeRepeatOutput, end.made).repeat_items
    items.clear()
    names = [_title(name) for name in carried]
    for name, given in zip(names, carried.values(), strict=True):
        items.new(cast(Any, kind_of(given)), name)
    start.feed({"Iterations": count, **dict(zip(names, carried.values(), strict=True))})
    following = body(*(start[name] for name in names))
    end.feed(dict(zip(names, following, strict=True)))
    end.made.parent = cast(bpy.types.Node, following[0].socket.node).parent
    return [end[name] for name in names]
