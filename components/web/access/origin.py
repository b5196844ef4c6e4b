"""Where a request comes from. A WSGI server does not say how it was started, so each request is judged."""

import socket
from contextlib import suppress
from ipaddress import IPv6Address, ip_address
from urllib.parse import urlsplit

from flask import request

FORWARDING = ("forwarded", "x-forwarded", "x-real-ip", "x-original", "via", "x-client-ip", "true-client-ip")


def is_local() -> bool:
    """Whether only this machine can reach the server, and the request was made here, for here."""
    names = (_host(), *(_name_in(request.headers[h]) for h in ("Origin", "Referer") if h in request.headers))
    is_same_site = request.headers.get("Sec-Fetch-Site", "same-origin") == "same-origin"
    # A link from another site carries that site's name, which says nothing about how we were reached.
    return _is_direct_loopback() and all(map(is_loopback, names[: None if is_same_site else 1]))


def is_misdirected() -> bool:
    """Whether a web site has pointed its own name at this machine (DNS rebinding)."""
    return _is_direct_loopback() and not is_loopback(_host())


def is_cross_site() -> bool:
    """Whether another site, or another port, made the browser send this. Programs send neither header."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("Origin")
    return origin is not None and origin.partition("://")[2].lower() != request.host.lower()


def is_encrypted() -> bool:
    """Whether the request came by HTTPS, or says so.

    A false yes harms only its sender, so the headers need no trust.
    """
    said = request.headers.get("X-Forwarded-Proto") == "https" or (request.origin or "").startswith("https:")
    return request.is_secure or said


def is_loopback(name: str | None) -> bool:
    """Whether a host's name or IP address means this machine: "localhost" or a loopback address."""
    with suppress(ValueError):
        address = ip_address(name or "")
        mapped = address.ipv4_mapped if isinstance(address, IPv6Address) else None
        return (mapped or address).is_loopback
    return name == "localhost"


def _is_direct_loopback() -> bool:
    environ = request.environ
    # gunicorn's SERVER_NAME is the listening address, except on a Unix socket, where the client chooses it.
    addresses = [environ.get("SERVER_NAME"), environ.get("REMOTE_ADDR")]
    if connection := environ.get("gunicorn.socket"):
        is_ip = connection.family in (socket.AF_INET, socket.AF_INET6)
        addresses.append(connection.getsockname()[0] if is_ip else None)
    is_forwarded = (
        any(name.lower().startswith(FORWARDING) for name, _ in request.headers)
        or "PROXY_PROTOCOL" in environ
        or environ.get("SERVER_PROTOCOL") == "HTTP/1.0"  # no browser, but an nginx that adds no header
    )
    return all(map(is_loopback, addresses)) and not is_forwarded


def _host() -> str | None:
    return _name_in(f"//{request.headers.get('Host', '')}")


def _name_in(url: str) -> str | None:
    with suppress(ValueError):
        return urlsplit(url).hostname
    return None
