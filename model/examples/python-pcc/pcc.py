"""A stateful PCC for SR-MPLS paths, as `pcepcheck` drives it: one line of JSON in, and one out.

It synchronises, delegates and takes updates (RFC 8231), and sets up the LSPs that a PCE initiates (RFC 8281).
With --trust-updates it has a bug: it does not look whether an LSP is still delegated when an update arrives.
"""

import json
import sys
from typing import Any

Json = dict[str, Any]

SUPPORTS = {
    "capabilities": ["stateful", "update", "initiate", "sr"],
    "operations": ["create", "delete", "delegate", "revoke", "report"],
    "faults": ["session", "restart", "refuse-path"],
    "tells_failures": True,
}
OPEN, END_POINTS, ERO, RRO, ERROR, LSP, SRP = 1, 4, 7, 8, 13, 32, 33  # Object classes
STATEFUL, NAME, IPV4_IDS, IPV6_IDS, ERROR_CODE, SR, SETUP_TYPE, SETUP_TYPES = 16, 17, 18, 19, 20, 26, 28, 34  # TLVs
REDELEGATION_TIMEOUT, STATE_TIMEOUT = 30, 60


def obj(object_class: int, **fields: Any) -> Json:
    return {"class": object_class, "type": 1, **fields}


def first(items: list[Json], key: str, value: Any) -> Json:
    return next((item for item in items if item[key] == value), {})


class Pcc:
    """One step. All that outlasts it is in `self.state`, which the checker keeps."""

    def __init__(self, hello: Json, state: str | None) -> None:
        self.address: str = hello["address"]
        self.pces: list[str] = hello["peers"]
        self.state: Json = json.loads(state) if state else {"offers": {}, "up": {}, "lsps": [], "last_id": 0}
        self.up: dict[str, Json] = self.state["up"]  # The STATEFUL-PCE-CAPABILITY of each session that is up
        self.lsps: list[Json] = self.state["lsps"]
        self.outputs: list[Json] = []

    def step(self, event: Json) -> None:
        match event["type"]:
            case "connected":
                self.send_open(event["peer"], {"keepalive": 30, "dead_timer": 120})
            case "disconnected":
                self.session_down(event["peer"])
            case "received":
                self.receive(event["peer"], event["message"], event["refusal"] == "refuse-path")
            case "timer":
                self.expire(event["timer"])
            case "command":
                if reason := self.obey(event):
                    task = event["command"] if event["command"] in ("create", "delete") else "control"
                    self.outputs.append({"type": "failed", "name": event["name"], "task": task, "reason": reason})
            case "restart":
                configured = [lsp for lsp in self.lsps if lsp["configured"]]
                self.lsps.clear()
                self.up.clear()
                self.state.update(offers={}, last_id=0)
                for lsp in configured:
                    self.add(lsp["name"], lsp["destination"], lsp["configured"], lsp["configured"], lsp["seeks_pce"])

    def view(self) -> Json:
        keys = ("plsp_id", "name", "destination", "path", "control", "pce")
        lsps = [
            {key: lsp[key] for key in keys} | {"status": 1, "initiated": not lsp["configured"]} for lsp in self.lsps
        ]
        return {"sessions": list(self.up), "lsps": lsps}

    # Sessions: RFC 5440 §6.2, and RFC 8231 §5.6 and §5.7.2.2

    def send(self, pce: str, kind: str, *objects: Json) -> None:
        self.outputs.append({"type": "send", "to": pce, "message": {"type": kind, "objects": objects}})

    def send_open(self, pce: str, timers: Json) -> None:
        stateful = {"type": STATEFUL, "update": True, "instantiation": True}
        setup_types = {"type": SETUP_TYPES, "setup_types": [1], "sub_tlvs": [{"type": SR, "unlimited": True}]}
        terms = {"keepalive": timers["keepalive"], "dead_timer": timers["dead_timer"]}
        self.send(pce, "Open", obj(OPEN, version=1, **terms, tlvs=[stateful, setup_types]))

    def receive(self, pce: str, message: Json, is_refused: bool) -> None:
        objects = message["objects"]
        match message["type"]:
            case "Open":
                self.state["offers"][pce] = first(objects[0]["tlvs"], "type", STATEFUL)
                self.send(pce, "Keepalive")
            case "Keepalive" if pce not in self.up:
                self.session_up(pce)
            case "PCErr" if proposal := first(objects, "class", OPEN):
                self.send_open(pce, proposal)
            case "Close":
                self.outputs.append({"type": "close", "peer": pce})
                self.session_down(pce)
            case "PCUpd" | "PCInitiate":
                starts = [at for at, item in enumerate(objects) if item["class"] == SRP]
                for start, end in zip(starts, [*starts[1:], None]):
                    request = {item["class"]: item for item in objects[start:end]}
                    serve = self.update if message["type"] == "PCUpd" else self.initiate
                    if error := serve(pce, request, is_refused):
                        cause = obj(ERROR, error_type=error[0], error_value=error[1])
                        self.send(pce, "PCErr", request[SRP], cause)

    def session_up(self, pce: str) -> None:
        self.up[pce] = self.state["offers"].pop(pce)
        self.outputs.append({"type": "stop-timer", "timer": {"name": "redelegation", "peer": pce}})
        for lsp in self.lsps:
            if lsp["pce"] == pce:
                self.hand_to(lsp, "delegated", pce)
            self.seek_pce(lsp)
            self.report(lsp, only=pce, sync=True)
        if self.up[pce]:
            self.send(pce, "PCRpt", obj(LSP, plsp_id=0), obj(ERO, subobjects=[]))

    def session_down(self, pce: str) -> None:
        self.up.pop(pce, None)
        self.state["offers"].pop(pce, None)
        for lsp in self.lsps:
            if (lsp["control"], lsp["pce"]) == ("delegated", pce):
                lsp["control"] = "interrupted"
                self.start({"name": "redelegation", "peer": pce}, REDELEGATION_TIMEOUT)

    def start(self, timer: Json, seconds: int) -> None:
        self.outputs.append({"type": "start-timer", "timer": timer, "seconds": seconds})

    def expire(self, timer: Json) -> None:
        for lsp in list(self.lsps):
            if timer["name"] == "redelegation" and lsp["pce"] == timer["peer"]:
                self.hand_to(lsp, "orphan")
                self.start({"name": "state", "plsp_id": lsp["plsp_id"]}, STATE_TIMEOUT - REDELEGATION_TIMEOUT)
                self.seek_pce(lsp)
                self.report(lsp)
            elif timer.get("plsp_id") == lsp["plsp_id"] and lsp["configured"]:
                lsp.update(control="local", path=lsp["configured"])
                self.report(lsp)
            elif timer.get("plsp_id") == lsp["plsp_id"]:
                self.remove(lsp)

    # LSPs and their reports: RFC 8231 §5.7 and §6.1

    def add(self, name: str, destination: str, path: Json, configured: Json | None, seeks_pce: bool) -> Json:
        self.state["last_id"] += 1
        lsp = {"plsp_id": self.state["last_id"], "name": name, "destination": destination, "path": path}
        self.lsps.append(lsp | {"configured": configured, "seeks_pce": seeks_pce, "control": "local", "pce": None})
        return self.lsps[-1]

    def remove(self, lsp: Json, asker: str | None = None, srp: Json | None = None) -> None:
        self.report(lsp, asker, srp, remove=True)
        self.hand_to(lsp, "local")
        self.lsps.remove(lsp)

    def hand_to(self, lsp: Json, control: str, pce: str | None = None) -> None:
        if lsp["control"] == "orphan":
            self.outputs.append({"type": "stop-timer", "timer": {"name": "state", "plsp_id": lsp["plsp_id"]}})
        lsp.update(control=control, pce=pce)

    def seek_pce(self, lsp: Json) -> None:
        able = [pce for pce in self.pces if self.up.get(pce, {}).get("update")]
        if able and lsp["seeks_pce"] and lsp["pce"] is None:
            self.hand_to(lsp, "delegated", able[0])

    def report(self, lsp: Json, asker: str | None = None, srp: Json | None = None, **more: Any) -> None:
        """Tells each stateful PCE, or `only` one. `more` may also have an `error` code, and flags of the LSP object."""
        only, error = more.pop("only", None), more.pop("error", None)
        ids = {"sender": self.address, "extended_tunnel_id": self.address, "endpoint": lsp["destination"]}
        ids |= {"type": IPV6_IDS if ":" in self.address else IPV4_IDS, "lsp_id": 1, "tunnel_id": lsp["plsp_id"]}
        tlvs = [{"type": NAME, "path_name": lsp["name"]}, ids]
        tlvs += [{"type": ERROR_CODE, "code": error}] if error else []
        hops = lsp["path"]["ero"]
        recorded = [{key: value for key, value in hop.items() if key != "loose"} for hop in hops]
        flags = {"plsp_id": lsp["plsp_id"], "create": not lsp["configured"], "administrative": True, "operational": 1}
        for pce in (pce for pce in self.pces if self.up.get(pce) and only in (None, pce)):
            answers = {key: srp[key] for key in ("srp_id", "remove")} if srp and pce == asker else {}
            self.send(
                pce,
                "PCRpt",
                obj(SRP, **answers, tlvs=[{"type": SETUP_TYPE, "setup_type": 1}]),
                obj(LSP, **flags, **more, delegate=lsp["pce"] == pce, tlvs=tlvs),
                obj(ERO, subobjects=hops),
                obj(RRO, subobjects=recorded),
            )

    def obey(self, command: Json) -> str | None:
        """Carries out the operator's command, or gives the reason why not."""
        verb, lsp = command["command"], first(self.lsps, "name", command["name"])
        if verb == "create":
            if lsp or command["path"]["setup_type"] != 1:
                return "name-in-use" if lsp else "not-negotiated"
            lsp = self.add(
                command["name"], command["destination"], command["path"], command["path"], command["delegate"]
            )
        elif not lsp:
            return "unknown-lsp"
        elif verb != "report" and not lsp["configured"]:
            return "initiated"
        elif verb == "delete":
            self.remove(lsp)
            return None
        elif verb == "revoke":
            lsp["seeks_pce"] = False
            self.hand_to(lsp, "local")
        elif verb == "delegate":
            lsp["seeks_pce"] = True
        self.seek_pce(lsp)
        self.report(lsp)
        return None

    # A PCE's requests: RFC 8231 §5.8.3, and RFC 8281 §5.3, §5.4 and §6. Each gives the error to answer with, if any.

    def update(self, pce: str, request: dict[int, Json], is_refused: bool) -> tuple[int, int] | None:
        lsp = first(self.lsps, "plsp_id", request[LSP]["plsp_id"])
        if not lsp:
            return 19, 3
        if lsp["pce"] != pce and "--trust-updates" not in sys.argv:
            return 19, 1
        path, error = {"setup_type": 1, "ero": request[ERO]["subobjects"]}, None
        if not request[LSP]["delegate"]:
            lsp["seeks_pce"] = False
            self.hand_to(lsp, "local" if lsp["configured"] else "orphan")
            if not lsp["configured"]:
                self.start({"name": "state", "plsp_id": lsp["plsp_id"]}, STATE_TIMEOUT)
        elif is_refused and path != lsp["path"]:
            error = 4  # Unacceptable parameters
        elif path["ero"]:
            lsp["path"] = path
        self.report(lsp, pce, request[SRP], error=error)
        return None

    def initiate(self, pce: str, request: dict[int, Json], is_refused: bool) -> tuple[int, int] | None:
        srp, plsp_id = request[SRP], request[LSP]["plsp_id"]
        if not srp["remove"] and not plsp_id:
            return self.create(pce, request, is_refused)
        own = [lsp for lsp in self.lsps if lsp["pce"] == pce and not lsp["configured"]]
        chosen = [lsp for lsp in self.lsps if lsp["plsp_id"] == plsp_id] if plsp_id else own
        for lsp in chosen:
            if not srp["remove"] and lsp["control"] == "orphan" and not lsp["configured"]:
                self.hand_to(lsp, "delegated", pce)
            if lsp["pce"] != pce or lsp["configured"]:
                return (19, 1) if lsp["pce"] != pce else (19, 9)
            (self.remove if srp["remove"] else self.report)(lsp, pce, srp)
        return None if chosen else (19, 3)

    def create(self, pce: str, request: dict[int, Json], is_refused: bool) -> tuple[int, int] | None:
        name = first(request[LSP]["tlvs"], "type", NAME)["path_name"]
        path = {"setup_type": 1, "ero": request[ERO]["subobjects"]}
        lsp = first(self.lsps, "name", name)
        if lsp and (lsp["configured"] or lsp["control"] != "orphan"):
            return 23, 1
        if is_refused:
            return 24, 1
        lsp = lsp or self.add(name, request[END_POINTS]["destination"], path, None, False)
        lsp["path"] = path
        self.hand_to(lsp, "delegated", pce)
        self.report(lsp, pce, request[SRP])
        return None


def main() -> None:
    hello: Json = {}
    for line in sys.stdin:
        request = json.loads(line)
        if request["type"] == "hello":
            hello = request
            answer = {"protocol": 1, "supports": SUPPORTS}
        else:
            pcc = Pcc(hello, request["state"])
            pcc.step(request["input"])
            # With sorted keys, two states that mean the same are the same string.
            answer = {"state": json.dumps(pcc.state, sort_keys=True), "outputs": pcc.outputs, "view": pcc.view()}
        print(json.dumps({"id": request["id"], **answer}), flush=True)


if __name__ == "__main__":
    main()
