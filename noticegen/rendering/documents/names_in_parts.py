"""This module finds what a part reads, calls and defines. It uses the syntax tree, so comments do not count."""

from collections.abc import Iterator
from dataclasses import dataclass

from jinja2 import nodes

_BRINGS_IN = (nodes.Include, nodes.Extends, nodes.Import, nodes.FromImport)


@dataclass(frozen=True)
class NamesInPart:
    tree: nodes.Node

    @property
    def blocks(self) -> dict[str, nodes.Block]:
        return {block.name: block for block in self.tree.find_all(nodes.Block)}

    @property
    def macros(self) -> dict[str, nodes.Macro]:
        return {macro.name: macro for macro in self.tree.find_all(nodes.Macro)}

    @property
    def reads(self) -> dict[str, int]:
        """Each name that the part reads, and each path such as a.underlying.name, with a line where it does so."""
        return {path: node.lineno for node in self.tree.find_all((nodes.Name, nodes.Getattr)) if (path := _path(node))}

    @property
    def defines(self) -> set[str]:
        """The names that the part defines, and those that may be missing because it tests or defaults them."""
        names = {name.name for name in self.tree.find_all(nodes.Name) if name.ctx != "load"} | set(self.macros)
        names |= {module.target for module in self.tree.find_all(nodes.Import)}
        for module in self.tree.find_all(nodes.FromImport):
            names |= {name if isinstance(name, str) else name[1] for name in module.names}
        for guard in self.tree.find_all((nodes.Test, nodes.Filter)):
            if guard.name in ("defined", "undefined", "default", "d"):
                names.add(_path(guard.node))
        return names

    @property
    def included_parts(self) -> set[str]:
        """The names of the parts that this one includes, extends or imports."""
        named = (next(node.iter_child_nodes()) for node in self.tree.find_all(_BRINGS_IN))
        return {name.value for name in named if isinstance(name, nodes.Const)}

    @property
    def filters(self) -> dict[str, int]:
        return {node.name: node.lineno for node in self.tree.find_all(nodes.Filter)}

    def calls(self, function: str) -> Iterator[tuple[str, int]]:
        """Yield the first argument and the line of each call of this function."""
        for call in self.tree.find_all(nodes.Call):
            if _path(call.node) == function and call.args and isinstance(call.args[0], nodes.Const):
                yield call.args[0].value, call.lineno


def _path(node: nodes.Node | None) -> str:
    if isinstance(node, nodes.Getattr) and (holder := _path(node.node)):
        return f"{holder}.{node.attr}"
    return node.name if isinstance(node, nodes.Name) and node.ctx == "load" else ""
