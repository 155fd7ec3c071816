"""Given a file of what `start --demo` printed, signs in with each login and fetches a page."""

import re
import sys
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

printed = Path(sys.argv[1]).read_text("utf-8")
[url] = re.findall(r"running at (http://127\.0\.0\.1:\d+)/", printed)
logins = re.findall(r"(\w+) +password: (\S+)", printed)
assert logins, "The demo printed no logins"
for login, password in logins:
    cookies = HTTPCookieProcessor()
    visit = build_opener(ProxyHandler({}), cookies).open
    visit(f"{url}/login/", timeout=300)
    [token] = (cookie.value for cookie in cookies.cookiejar if cookie.name == "csrftoken")
    form = urlencode({"username": login, "password": password, "csrfmiddlewaretoken": token})
    visit(f"{url}/login/", form.encode(), timeout=300)
    assert visit(f"{url}/projects/", timeout=300).url == f"{url}/projects/", f"{login} could not sign in"
print("Each login opens the list of projects.")
