"""The API of a server that a test has started."""

import requests

PATIENCE = 300  # seconds; only a hang comes near it, however busy the machine


class Remote:
    def __init__(self, server, token):
        self.root = f"{server.url}/api/v1/"
        self.token = token

    def send(self, method, address, key=None, **more):
        headers = {"Authorization": f"Token {self.token}", "Idempotency-Key": key}
        with requests.Session() as session:
            session.trust_env = False  # no proxy
            url = self.root + address.removeprefix(self.root)
            return session.request(method, url, headers=headers, timeout=PATIENCE, **more)

    def get(self, address, **query):
        return succeeded(self.send("GET", address, params=query))

    def post(self, address, **body):
        return succeeded(self.send("POST", address, json=body)).json()

    def weigh(self, key, **body):
        return self.send("POST", "weighings/", key, json=body)

    def upload(self, project_code, content):
        form = {"project_code": project_code}
        return self.send("POST", "imports/", data=form, files={"file": ("sheet.csv", content)})

    def everything(self, address, **query):
        pages = [self.get(address, limit=500, **query).json()]
        while pages[-1]["next"]:
            assert len(pages) < 200
            pages.append(self.get(pages[-1]["next"]).json())
        return [item for page in pages for item in page["items"]]

    def log_samples(self, borings=1, each=1):
        """The id of a new project, and of its samples."""
        project = self.post("projects/", code="BENCH")["id"]
        holes = [self.post("borings/", project=project, name=f"B-{n}")["id"] for n in range(borings)]
        rows = [
            {"boring": hole, "reference": f"S-{n}", "top_m": str(n)} for hole in holes for n in range(each)
        ]
        return project, [self.post("samples/", **row)["id"] for row in rows]


def succeeded(answer):
    assert answer.ok, f"{answer.status_code} {answer.text[:500]}"
    return answer


def sheet(rows):
    """From 1,000 rows it is large enough to be imported, and exported, by a process of its own."""
    words = "Firm grey-brown slightly sandy silty CLAY with occasional rootlets and shell fragments"
    lines = (
        f"B-{n // 25},S-{n},{n % 25},{words},F{n},30.00,70.00,{60 + n % 50 / 100:.2f}" for n in range(rows)
    )
    return "\n".join(["Boring,Sample,Depth (m),Description,Can,Tare,Wet + can,Dry + can", *lines]).encode()
