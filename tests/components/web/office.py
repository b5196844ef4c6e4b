"""The whole app in this process, and the requests that a browser would send it."""

import json

from components.web.dashboard import create_app
from tests.cache.making import PASSWORD, make_case

CASE_NAME = "Telltale v. Employer"
PAGE = {"Accept": "text/html"}


class Office:
    def __init__(self, data_dir):
        self.app = create_app(data_dir)
        self.workspace, self.prefix = (self.app.server.config[key] for key in ("WORKSPACE", "PATH_PREFIX"))

    def staffed(self):
        """One case with an expert and an attorney. The administrator and the outsider are not on it."""
        for name in ("admin", "expert", "attorney", "outsider"):
            self.workspace.accounts.add(name, PASSWORD)
        self.case_id = make_case(self.workspace, name=CASE_NAME)
        self.workspace.members.change(self.case_id, "attorney", "attorney", "expert")
        return self

    def client(self, name=None):
        client = self.app.server.test_client()
        if name:
            assert self.sign_in(client, name).status_code == 303
        return client

    def sign_in(self, client, name, password=PASSWORD, **form):
        return client.post(f"{self.prefix}sign-in", data={"name": name, "password": password} | form)

    def link(self, page, query="v=1"):
        return f"{self.prefix}cases/{self.case_id}/{page}?{query}"

    def callbacks(self):
        """Every callback that runs on the server, by the name that a request gives it."""
        self.client().get(f"{self.prefix}health")  # Dash takes in `dash.callback`s at its first request
        return {name: spec for name, spec in self.app.callback_map.items() if "callback" in spec}

    def body(self, name, address, values=None, trigger=None):
        """`values` are by id, or by a pattern's sorted keys. `trigger` is the id of the input that fired."""
        spec = self.app.callback_map[name]
        values = {"address": address} | (values or {})

        def filled(dependency):
            pattern, prop = _id(dependency["id"]), dependency["property"]
            fits = (
                isinstance(trigger, dict) and isinstance(pattern, dict) and trigger.keys() == pattern.keys()
            )
            one = trigger if fits else pattern if isinstance(pattern, str) else dict.fromkeys(pattern, "x")
            clicks = int(one == trigger) if prop in ("n_clicks", "n_submit") else None
            entry = {"id": one, "property": prop, "value": values.get(str(one), clicks)}
            return [entry] if isinstance(pattern, dict) and ["ALL"] in pattern.values() else entry

        wanted = spec["output"] if isinstance(spec["output"], list) else [spec["output"]]
        outputs = [filled(output.to_dict()) for output in wanted]
        fired = [one["property"] for one in spec["inputs"] if _fits(_id(one["id"]), trigger)]
        named = (
            trigger
            if isinstance(trigger, str)
            else json.dumps(trigger, sort_keys=True, separators=(",", ":"))
        )
        return {
            "output": name,
            "outputs": outputs if isinstance(spec["output"], list) else outputs[0],
            "inputs": [filled(one) for one in spec["inputs"]],
            "state": [filled(one) for one in spec["state"]],
            "changedPropIds": [f"{named}.{prop}" for prop in fired[:1]],
        }

    def post(self, client, body, **options):
        return client.post(f"{self.prefix}_dash-update-component", json=body, **options)

    def listeners(self, trigger):
        callbacks = self.callbacks().items()
        return [
            name for name, spec in callbacks if any(_fits(_id(one["id"]), trigger) for one in spec["inputs"])
        ]

    def fire(self, client, address, trigger, values=None, **options):
        [name] = self.listeners(trigger)
        return self.post(client, self.body(name, address, values, trigger), **options)

    def open(self, client, address, **options):
        return self.fire(client, address, "opening", **options)


def order(response):
    """What a callback told the browser to do."""
    return response.json["sideUpdate"]["order"]["data"]


def components(tree):
    """The props of every component in a response."""
    if isinstance(tree, dict) and "props" in tree:
        yield tree["props"]
    for branch in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from components(branch)


def words(tree):
    """The text of every component in a response."""
    children = (props.get("children") for props in components(tree))
    return " ".join(
        part
        for one in children
        for part in (one if isinstance(one, list) else [one])
        if isinstance(part, str)
    )


def _id(text):
    return json.loads(text) if text.startswith("{") else text


def _fits(pattern, one):
    if isinstance(pattern, str) or not isinstance(one, dict):
        return pattern == one
    return pattern.keys() == one.keys() and all(
        isinstance(v, list) or v == one[k] for k, v in pattern.items()
    )


def text_of(part):
    """The words of a component, or of a list of them, as a reply gives it."""
    if isinstance(part, list):
        return "".join(map(text_of, part))
    return text_of(part["props"].get("children")) if isinstance(part, dict) else str(part or "")
