"""Where a desk listens, and how its users reach it."""

import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from analyzer.errors import InputError

_EVERY_ADDRESS = ("0.0.0.0", "::")
_LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
_TILE_URL = re.compile(
    r"(?P<origin>https?://[a-z0-9-]+(?:\.[a-z0-9-]+)*(?::(?P<port>\d{1,5}))?)/[^\s#]*",
    re.IGNORECASE | re.ASCII,
)
"""The host is one that a content policy can name: no wildcard, user name or IPv6 address."""
_TILE_PLACES = ({"{z}", "{x}", "{y}"}, {"{z}", "{x}", "{-y}"})


@dataclass(frozen=True)
class Hosting:
    host: str = "127.0.0.1"
    port: int = 8000
    public_url: str | None = None
    """The address that users type, where a proxy stands in front."""
    proxy: str = "127.0.0.1"
    """The only peer whose word on a client's address is taken."""
    max_upload_mb: int = 500
    tile_url: str | None = None
    """A service from which browsers take map tiles. The desk itself never calls it."""
    tile_credit: str = ""

    def __post_init__(self) -> None:
        if self.public_url is not None and not _is_origin(self.public_url):
            raise InputError(
                f"--public-url {self.public_url}: give a scheme and a host with no path, "
                "such as https://desk.example.org"
            )
        if self.tile_url is not None:
            self._check_tiles(self.tile_url)
        elif self.tile_credit:
            raise InputError("--tile-credit: no tile service is named. Give --tile-url too.")

    def _check_tiles(self, url: str) -> None:
        match = _TILE_URL.fullmatch(url)
        if not match or int(match["port"] or 0) > 65535:
            cure = "give http or https, one host and a path"
        elif set(re.findall(r"\{[^{}]*\}|[{}]", url)) not in _TILE_PLACES:
            cure = "give {z}, {x} and {y} in it, and nothing else in braces"
        elif self.uses_tls and not url.lower().startswith("https:"):
            cure = "browsers refuse http on a desk that has TLS. Give an https address"
        elif not self.tile_credit.strip():
            raise InputError(
                "--tile-url: the map must say whose tiles it shows. "
                "Give --tile-credit, in the words that the service asks for."
            )
        else:
            return
        raise InputError(
            f"--tile-url {url}: {cure}, such as https://tiles.example.org/{{z}}/{{x}}/{{y}}.png"
        )

    @property
    def tile_origin(self) -> str | None:
        match = _TILE_URL.fullmatch(self.tile_url or "")
        return match["origin"].lower() if match else None

    @property
    def url(self) -> str:
        if self.public_url:
            return self.public_url.rstrip("/").lower()
        return f"http://{self._host_in_url}:{self.port}"

    @property
    def uses_tls(self) -> bool:
        return self.url.startswith("https:")

    @property
    def is_local(self) -> bool:
        return self.host not in _EVERY_ADDRESS and self._host_in_url in _LOOPBACK

    @property
    def host_names(self) -> list[str]:
        """What a request's Host header may say."""
        if self.public_url:
            return [_bracketed(urlsplit(self.url).hostname or ""), self._host_in_url, *_LOOPBACK]
        return list(_LOOPBACK) if self.is_local else ["*"]

    @property
    def _host_in_url(self) -> str:
        return "localhost" if self.host in _EVERY_ADDRESS else _bracketed(self.host)


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _is_origin(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    extra = parts.path.strip("/") or parts.query or parts.fragment or parts.username
    return parts.scheme in ("http", "https") and bool(parts.hostname) and not extra
