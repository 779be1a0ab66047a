"""Fails if Rust files import each other in a circle: `import_cycles.py CRATE/src ...`.

A name is followed through re-exports to the file that defines it. Declaring a module or passing a
name on is no import, so a parent may list the children that use it. Tests are left out.
"""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

USE = re.compile(r"^ *(?:pub(?:\(\w+\))? )?use ([\w\s:{},*]+);", re.MULTILINE)


def leaves(tree: str) -> list[Module]:
    """The paths of a `use` tree, as in `a::{b, c::d}`."""
    paths: list[Module] = []
    prefixes: list[Module] = [()]
    for text, mark in re.findall(r"([^{},]*)([{},])", tree + ","):
        path = prefixes[-1] + tuple(re.findall(r"\w+", text.split(" as ")[0]))
        if mark == "{":
            prefixes.append(path)
        elif text.strip() and not text.endswith("*"):
            paths.append(path[:-1] if path[-1] == "self" else path)
        if mark == "}":
            prefixes.pop()
    return paths


class Crate:
    """The files of one crate, each with its `use` paths and the rest of its code."""

    def __init__(self, root: Path) -> None:
        self.uses: dict[Module, list[Module]] = {}
        self.code: dict[Module, str] = {}
        for file in root.rglob("*.rs"):
            if file.stem.endswith(("tests", "testing", "main")):
                continue
            parts = file.relative_to(root).with_suffix("").parts
            module = parts[:-1] if parts[-1] in ("lib", "mod") else parts
            text = re.sub(r"//.*|pub\(in [^)]*\)", "", file.read_text()).split("mod tests {")[0]
            self.uses[module] = [path for tree in USE.findall(text) for path in leaves(tree)]
            self.code[module] = re.sub(r"\bmod \w+;", "", USE.sub("", text))

    def definer(self, module: Module, path: Module) -> Module | None:
        """The file in which `path`, as `module` writes it, is defined; none for another crate."""
        if path[0] not in ("crate", "self", "super") and (*module, path[0]) not in self.uses:
            return None
        for name in path:
            if name in ("crate", "self", "super"):
                module = {"crate": (), "self": module, "super": module[:-1]}[name]
            elif (*module, name) in self.uses:
                module = (*module, name)
            else:
                passed_on = [use for use in self.uses[module] if use[-1] == name and use != path]
                return self.definer(module, passed_on[0]) if passed_on else module
        return module

    def imports(self, module: Module) -> set[Module]:
        code = self.code[module]
        words = set(re.findall(r"\w+", code))
        inline = [tuple(path.split("::")) for path in re.findall(r"\w+(?:::\w+)+", code)]
        paths = [path for path in self.uses[module] if path[-1] in words] + inline
        found = (self.definer(module, path) for path in paths)
        return {other for other in found if other is not None and other != module}


def main() -> None:
    for root in sys.argv[1:]:
        crate = Crate(Path(root))
        try:
            TopologicalSorter({module: crate.imports(module) for module in crate.uses}).prepare()
        except CycleError as error:
            sys.exit(f"{root}: " + " -> ".join("::".join(it) for it in reversed(error.args[1])))


if __name__ == "__main__":
    main()
