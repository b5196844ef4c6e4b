"""The reader of the `.expected` file that lies beside an analysis file.

A line is a value's dotted path in the JSON, the right value and the absolute tolerance. For a text it is
`is PATH TEXT`. Three other kinds of line take a regular expression, matched in any letter case:

    warns TEXT       one of the run's `warnings` must match
    or-stops TEXT    it also passes if the run stops with status 2 and its message matches
    or-warns TEXT    it also passes if the run stops like that, or one of its `warnings` matches
"""

import re

SPOKEN = ("warns", "or-stops", "or-warns")


class Expected:
    def __init__(self, analysis):
        text = analysis.with_suffix(".expected").read_text(encoding="utf-8")
        lines = [words for line in text.splitlines() if (words := line.partition("#")[0].split())]
        assert lines, f"{analysis.stem}.expected expects nothing"
        self.name = analysis.stem
        self.values = [words for words in lines if words[0] not in (*SPOKEN, "is")]
        self.texts = [(words[1], " ".join(words[2:])) for words in lines if words[0] == "is"]
        self.patterns = {kind: [" ".join(rest) for first, *rest in lines if first == kind] for kind in SPOKEN}

    def faults_of_stop(self, status, message):
        """What is wrong with a run that gave no results."""
        excuses = self.patterns["or-stops"] + self.patterns["or-warns"]
        if status == 2 and any(self._says(message, pattern) for pattern in excuses):
            return []
        return [f"exit {status}: {message.strip()}"]

    def faults(self, results):
        """What is wrong with a run's results."""
        warned = "\n".join(map(str, warnings_in(results)))
        if any(self._says(warned, pattern) for pattern in self.patterns["or-warns"]):
            return []
        found = [f"no warning matches {one}" for one in self.patterns["warns"] if not self._says(warned, one)]
        for path, right, tolerance in self.values:
            try:
                value = value_at(results, path)
                if not abs(value - float(right)) <= float(tolerance):  # so that NaN is a fault
                    found.append(f"{path} is {value}, expected {right} within {tolerance}")
            except (LookupError, TypeError, ValueError):
                found.append(f"{path} is missing or not a number")
        for path, right in self.texts:
            try:
                if (value := value_at(results, path)) != right:
                    found.append(f"{path} is {value}, expected {right}")
            except (LookupError, TypeError, ValueError):
                found.append(f"{path} is missing")
        return found

    def _says(self, text, pattern):
        """A file's name is no explanation, so it does not count."""
        return re.search(pattern, text.replace(self.name, ""), re.IGNORECASE)


def value_at(results, path):
    for key in path.split("."):
        results = results[int(key) if isinstance(results, list | tuple) else key]
    return results


def warnings_in(value):
    if isinstance(value, dict):
        return [*value.get("warnings", []), *warnings_in(list(value.values()))]
    return [warning for part in value for warning in warnings_in(part)] if isinstance(value, list) else []
