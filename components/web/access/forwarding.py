"""Whose desk a request came from, when proxies stand between. It serves the throttle and the security log."""

import os
import re
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

from flask import current_app, request

from analytics.errors import InputError
from cache.unexpected_errors import log

SETTING = "PRIMAFACIE_TRUSTED_PROXIES"
WITH_PORT = re.compile(r"\[(.*)\](?::\d+)?|([\d.]+):\d+")


def trusted_proxies() -> list[IPv4Network | IPv6Network]:
    """The networks whose `X-Forwarded-For` is believed: loopback, and those that the environment lists."""
    networks = []
    for entry in ("127.0.0.0/8", "::1", *os.environ.get(SETTING, "").replace(",", " ").split()):
        try:
            networks.append(ip_network(entry, strict=False))
        except ValueError:
            raise InputError(
                f"{SETTING} takes addresses or networks, such as 172.17.0.1,10.1.2.0/24, and not “{entry}”."
            ) from None
        if not networks[-1].prefixlen:
            raise InputError(f"{SETTING} may not list {entry}: anyone could then claim to be at any address.")
    return networks


def client_address() -> str:
    """The IP address of the nearest sender that is not a trusted proxy.

    Each proxy appends the address that it saw, so the list is read from its end. Whatever stands before the
    first untrusted address is that sender's own claim.
    """
    sender = _address(request.remote_addr or "")  # None on a Unix socket, which only this machine reaches
    hops = [hop for hop in request.headers.get("X-Forwarded-For", "").split(",") if hop.strip()]
    if hops and not _is_trusted(sender) and not current_app.config.get("WARNED_OF_PROXY"):
        current_app.config["WARNED_OF_PROXY"] = True
        log.warning("Ignored X-Forwarded-For from %s. If that is your proxy, list it in %s.", sender, SETTING)
    while hops and _is_trusted(sender) and (earlier := _address(hops.pop())):
        sender = earlier
    return str(sender or "")


def _is_trusted(address: IPv4Address | IPv6Address | None) -> bool:
    return address is None or any(address in network for network in current_app.config["TRUSTED_PROXIES"])


def _address(text: str) -> IPv4Address | IPv6Address | None:
    """Less any port, which some proxies add, and any IPv6 zone, which may be any text."""
    if match := WITH_PORT.fullmatch(text := text.strip()):
        text = match[1] or match[2] or ""
    with suppress(ValueError):
        address = ip_address(text.partition("%")[0])
        return getattr(address, "ipv4_mapped", None) or address
    return None
