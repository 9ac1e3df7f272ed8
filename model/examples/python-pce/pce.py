"""A stateful PCE for SR-MPLS paths, as `pcepcheck` drives it: one line of JSON in, and one out.

It synchronises, accepts delegations and updates paths (RFC 8231), and asks the egress for the Path Segment that an
ingress requests (SEG §5.1.1). It expects no faults, and no segment to be changed or withdrawn.
With --forget-segment it has a bug: an update of the path leaves the Path Segment out, and so withdraws it.
"""

import json
import sys
from typing import Any

Json = dict[str, Any]

SUPPORTS = {
    "capabilities": ["stateful", "update", "initiate", "sr", "mpls-path-segment"],
    "operations": ["update"],
    "tells_failures": True,
}
RP, NO_PATH, END_POINTS, ERO, LSP, SRP = 2, 3, 4, 7, 32, 33  # Object classes
NAME, IPV4_IDS, SETUP_TYPE, PATH_SEGMENT = 17, 18, 28, 65520  # TLVs
SR = [{"type": SETUP_TYPE, "setup_type": 1}]
# The Open has the flags U and I, and the path setup type SR with the flag P.
OPEN = "2001002801100024201e78000010000400000005002200100000000101000000001a000400000800"
KEEPALIVE = "20020004"


def obj(object_class: int, **fields: Any) -> Json:
    return {"class": object_class, "type": 1, **fields}


def find(items: list[Json], **keys: Any) -> Json:
    return next((item for item in items if keys.items() <= item.items()), {})


class Pce:
    """One step. All that outlasts it is in `self.state`, which the checker keeps."""

    def __init__(self, state: str | None) -> None:
        self.state: Json = json.loads(state) if state else {"srp_ids": {}, "lsps": [], "orders": {}, "plans": {}}
        self.srp_ids: dict[str, int] = self.state["srp_ids"]  # The last one, for each PCC that has synchronised
        self.lsps: list[Json] = self.state["lsps"]  # As reported, in the form of the view
        self.orders: dict[str, Json] = self.state["orders"]  # By name: updates that wait for a PCC to synchronise
        self.plans: dict[str, Json] = self.state["plans"]  # By name: what was last asked of the ingress
        self.outputs: list[Json] = []

    def step(self, event: Json) -> None:
        match event["type"], event.get("message", {}).get("type"):
            case "connected", _:
                self.outputs.append({"type": "send", "to": event["peer"], "hex": OPEN})
            case "received", "Open":
                self.outputs.append({"type": "send", "to": event["peer"], "hex": KEEPALIVE})
            case "received", "PCRpt":
                self.learn(event["peer"], event["message"]["objects"])
            case "received", "PCErr":
                self.tell_refusal(event["peer"], event["message"]["objects"])
            case "command", _ if event["command"] == "update":
                self.orders[event["name"]] = event
            case "command", _ if event["command"] == "reply":
                route = obj(ERO, subobjects=event["path"]["ero"]) if event["path"] else obj(NO_PATH)
                self.send(event["pcc"], "PCRep", obj(RP, process=True, request_id=event["request_id"], tlvs=SR), route)
        for name, order in list(self.orders.items()):
            if order["pcc"] in self.srp_ids:
                self.move(self.orders.pop(name))
        self.serve_requests()

    def learn(self, pcc: str, objects: list[Json]) -> None:
        by_class = {item["class"]: item for item in objects}
        report, tlvs = by_class[LSP], by_class[LSP]["tlvs"]
        if not report["plsp_id"]:
            self.srp_ids[pcc] = 0
            return
        lsp = find(self.lsps, pcc=pcc, plsp_id=report["plsp_id"])
        if not lsp:
            lsp = {"pcc": pcc, "plsp_id": report["plsp_id"], "name": find(tlvs, type=NAME)["path_name"]}
            self.lsps.append(lsp)
        ids, tlv = find(tlvs, type=IPV4_IDS), find(tlvs, type=PATH_SEGMENT)
        segment = {"value": tlv["label"], "local": tlv["local"]} if tlv else None
        lsp.update(
            source=ids["sender"],
            destination=ids["endpoint"],
            path={"setup_type": 1, "ero": by_class[ERO]["subobjects"]},
            status=report["operational"],
            held=report["delegate"],
            initiated=report["create"],
            segment=segment if segment and segment["value"] else None,
            request=segment if segment and not segment["value"] else None,
        )

    def tell_refusal(self, pcc: str, objects: list[Json]) -> None:
        srp, cause = find(objects, name="SRP"), find(objects, name="PCEP-ERROR")
        if plan := find(list(self.plans.values()), pcc=pcc, srp_id=srp.get("srp_id")):
            self.fail(plan, reason="refused", error=[cause["error_type"], cause["error_value"]])

    def fail(self, lsp: Json, **cause: Any) -> None:
        self.outputs.append({"type": "failed", "pcc": lsp["pcc"], "name": lsp["name"], "task": "update", **cause})

    def serve_requests(self) -> None:
        for lsp in self.lsps:
            if lsp["request"] and lsp["held"] and {lsp["pcc"], lsp["destination"]} <= self.srp_ids.keys():
                plan, entry = self.plan(lsp), find(self.lsps, pcc=lsp["destination"], name=lsp["name"])
                if not plan["asked"]:
                    plan["asked"] = True
                    self.ask_egress(lsp)
                elif entry and not plan["segment"]:
                    plan["segment"] = entry["segment"]
                    self.update(lsp, plan["path"], plan["segment"])

    def move(self, order: Json) -> None:
        lsp = find(self.lsps, pcc=order["pcc"], name=order["name"])
        if lsp.get("held"):
            plan = self.plan(lsp)
            plan["path"] = order["path"]
            self.update(lsp, plan["path"], None if "--forget-segment" in sys.argv else plan["segment"])
        else:
            self.fail(order, reason="not-delegated" if lsp else "unknown-lsp")

    def plan(self, lsp: Json) -> Json:
        new = {key: lsp[key] for key in ("pcc", "name", "path")} | {"segment": None, "asked": False}
        return self.plans.setdefault(lsp["name"], new)

    def ask_egress(self, lsp: Json) -> None:
        tlvs = [{"type": NAME, "path_name": lsp["name"]}, {"type": PATH_SEGMENT, "label": 0, "local": True}]
        ends = obj(END_POINTS, source=lsp["pcc"], destination=lsp["destination"])
        route = obj(ERO, subobjects=lsp["path"]["ero"])
        self.request(lsp["destination"], "PCInitiate", obj(LSP, administrative=True, tlvs=tlvs), ends, route)

    def update(self, lsp: Json, path: Json, segment: Json | None) -> None:
        tlvs = [{"type": PATH_SEGMENT, "label": segment["value"], "local": segment["local"]}] if segment else []
        flags = {"delegate": True, "administrative": True, "pce_allocation": bool(segment)}
        subject = obj(LSP, plsp_id=lsp["plsp_id"], **flags, tlvs=tlvs)
        self.request(lsp["pcc"], "PCUpd", subject, obj(ERO, subobjects=path["ero"]))
        self.plan(lsp)["srp_id"] = self.srp_ids[lsp["pcc"]]

    def request(self, pcc: str, kind: str, *objects: Json) -> None:
        self.srp_ids[pcc] += 1
        srp = obj(SRP, srp_id=self.srp_ids[pcc], tlvs=SR)
        self.send(pcc, kind, srp, *objects)

    def send(self, pcc: str, kind: str, *objects: Json) -> None:
        self.outputs.append({"type": "send", "to": pcc, "message": {"type": kind, "objects": objects}})


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        if request["type"] == "hello":
            answer = {"protocol": 1, "supports": SUPPORTS}
        else:
            pce = Pce(request["state"])
            pce.step(request["input"])
            view = {"sessions": list(pce.srp_ids), "lsps": pce.lsps}
            answer = {"state": json.dumps(pce.state, sort_keys=True), "outputs": pce.outputs, "view": view}
        print(json.dumps({"id": request["id"], **answer}), flush=True)


if __name__ == "__main__":
    main()
