"""A stock Firefox, worked over WebDriver BiDi. Playwright's commands are ahead of what Firefox ESR knows."""

import itertools
import json
import os
import subprocess
import time
from contextlib import contextmanager, suppress

from websockets.sync.client import connect

PATIENCE_S = 120  # only a hang comes near it, however busy the machine
ENTER = "\ue007"
# Firefox adds its own preferences for automation, but only once it has started.
QUIET = {
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.startup.homepage_override.mstone": "ignore",
    "browser.startup.page": 0,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.usage.uploadEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,  # for whatever this list misses; localhost needs no look-up
    "network.proxy.type": 0,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
}


def wait_for(read, wanted):
    deadline = time.monotonic() + PATIENCE_S
    while (found := read()) != wanted:
        assert time.monotonic() < deadline, f"{found!r} never became {wanted!r}"
        time.sleep(0.05)


@contextmanager
def launch(program, profile):
    """Gives a function that sends a command and returns its result."""
    (profile / "user.js").write_text(
        "".join(f'user_pref("{name}", {json.dumps(value)});\n' for name, value in QUIET.items())
    )
    # Without the second, a released Firefox ignores services.settings.server.
    environment = {**os.environ, "HOME": str(profile), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    command = [program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
    process = subprocess.Popen(command, env=environment)
    numbers = itertools.count()

    def port():
        assert process.poll() is None, "Firefox ended as it started"
        with suppress(FileNotFoundError, ValueError):
            return json.loads((profile / "WebDriverBiDiServer.json").read_text())["ws_port"]

    def send(method, **parameters):
        socket.send(json.dumps({"id": next(numbers), "method": method, "params": parameters}))
        answer = json.loads(socket.recv(PATIENCE_S))  # no event is subscribed to
        assert answer["type"] == "success", answer
        return answer["result"]

    try:
        wait_for(lambda: bool(port()), True)
        address = f"ws://127.0.0.1:{port()}/session"
        with connect(address, proxy=None, open_timeout=PATIENCE_S, ping_interval=None) as socket:
            send("session.new", capabilities={})
            yield send
    finally:
        process.kill()
        process.wait()


class Tab:
    """With cookies and storage of its own."""

    def __init__(self, send, site):
        self.send, self.site = send, site
        self.user = send("browser.createUserContext")["userContext"]
        self.context = send("browsingContext.create", type="tab", userContext=self.user)["context"]

    def close(self):
        self.send("browser.removeUserContext", userContext=self.user)

    def set_cookie(self, name, value):
        cookie = {"name": name, "value": {"type": "string", "value": value}, "domain": "localhost"}
        partition = {"type": "storageKey", "userContext": self.user}
        self.send("storage.setCookie", cookie=cookie, partition=partition)

    def goto(self, path):
        self.send("browsingContext.navigate", context=self.context, url=self.site + path, wait="complete")

    def reload(self):
        self.send("browsingContext.reload", context=self.context, wait="complete")

    def type(self, text):
        """As fast as a balance does, into whatever has the focus."""
        keys = text.replace("\n", ENTER)
        actions = [{"type": move, "value": key} for key in keys for move in ("keyDown", "keyUp")]
        keyboard = {"type": "key", "id": "keyboard", "actions": actions}
        self.send("input.performActions", context=self.context, actions=[keyboard])

    def evaluate(self, expression):
        wrapped, target = f"JSON.stringify(({expression}) ?? null)", {"context": self.context}
        answer = self.send("script.evaluate", expression=wrapped, target=target, awaitPromise=False)
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def expect(self, selector, wanted, of="textContent"):
        wait_for(lambda: self.evaluate(f"document.querySelector({json.dumps(selector)})?.{of}"), wanted)
