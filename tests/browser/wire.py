"""A browser without the window: one kept-alive connection that sends the requests which the pages send."""

import copy
import http.client
import json
from urllib.parse import urlencode

JSON = {"Content-Type": "application/json"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


class Wire:
    def __init__(self, server, name=None, password=None):
        self.connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
        self.headers = {}
        if name:
            response, _ = self.send("POST", "/sign-in", urlencode({"name": name, "password": password}), FORM)
            self.headers["Cookie"] = response.headers["Set-Cookie"].partition(";")[0]
        self.callbacks = [
            one for one in self.json("GET", "/_dash-dependencies") if not one["clientside_function"]
        ]

    def another(self):
        """A second connection of the same browser."""
        other = copy.copy(self)
        other.connection = http.client.HTTPConnection("127.0.0.1", self.connection.port, timeout=120)
        return other

    def send(self, method, path, body=None, headers=None, may_retry=True):
        try:
            self.connection.request(method, path, body, self.headers | (headers or {}))
            response = self.connection.getresponse()
            return response, response.read()
        except ConnectionError:
            self.connection.close()
            if not may_retry:
                raise
        # As a browser does when the server has closed an idle connection.
        return self.send(method, path, body, headers, may_retry=False)

    def json(self, *request):
        response, content = self.send(*request)
        assert response.status == 200, (response.status, content[:300])
        return json.loads(content)

    def answer(self, address, part="", **fields):
        """A live page's sentence and numbers, or a part that follows them, as JSON text."""
        case = address.partition("?")[0].rpartition("/")[0]
        response, content = self.send(
            "POST", f"{case}/answer{part}", urlencode({"address": address} | fields), FORM
        )
        assert response.status == 200, (response.status, content[:300])
        return content

    def fire(self, address, trigger, value=1, **states):
        return json.loads(self.fire_unparsed(address, trigger, value, **states))

    def fire_unparsed(self, address, trigger, value=1, **states):
        """Runs the callback that listens to the id `trigger`. A state's id is spelled with underscores."""
        [spec] = [one for one in self.callbacks if one["inputs"][0]["id"] == trigger]
        values = {name.replace("_", "-"): state for name, state in states.items()}
        values |= {trigger: value, "address": address}
        names = [] if spec["no_output"] else spec["output"].strip(".").split("...")
        outputs = [dict(zip(("id", "property"), name.split("."), strict=True)) for name in names]
        body = {
            part: [one | {"value": values.get(one["id"])} for one in spec[part]]
            for part in ("inputs", "state")
        }
        body |= {
            "output": spec["output"],
            "outputs": outputs[0] if len(outputs) == 1 else outputs,
            "changedPropIds": [f"{trigger}.{spec['inputs'][0]['property']}"],
        }
        response, content = self.send("POST", "/_dash-update-component", json.dumps(body), JSON)
        assert response.status == 200, (response.status, content[:300])
        return content

    def start_job(self, address, key):
        asked = self.fire(address, "job-request", {"key": key, "action": "start"})
        self.fire(address, "job-ticket", asked["response"]["job-ticket"]["data"])
