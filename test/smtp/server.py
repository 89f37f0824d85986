"""A real SMTP server on loopback. It reads each message with Python's own parsers, and prints it as a line of JSON."""

import email
import email.policy
import json
import sys

import icalendar
from aiosmtpd.controller import Controller


def person(value):
    return {"address": str(value), **{key: str(each) for key, each in value.params.items()}}


def calendar_of(part):
    text = part.get_content()
    parsed = icalendar.Calendar.from_ical(text)
    events = parsed.walk("VEVENT")
    event = events[0]
    attendees = event.get("ATTENDEE", [])
    return {
        "text": text,
        "parameters": dict(part["Content-Type"].params),
        "method": str(parsed["METHOD"]),
        "errors": [error for each in parsed.walk() for error in each.errors],
        "uids": sorted({str(each["UID"]) for each in events}),
        "properties": sorted(event.keys()),
        "sequence": int(event["SEQUENCE"]),
        "summary": str(event["SUMMARY"]),
        "status": str(event["STATUS"]),
        "start": event.decoded("DTSTART").isoformat(),
        "organizer": person(event["ORGANIZER"]),
        "attendees": [person(each) for each in (attendees if isinstance(attendees, list) else [attendees])],
    }


def mailboxes(header):
    return [[each.display_name, each.addr_spec] for each in header.addresses] if header else []


class Handler:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 5.1.1 No such user"
        if address[:3].isdigit():
            return f"{address[:3]} <{address}>: not from {envelope.mail_from}"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.SMTP)
        parts = {part.get_content_type(): part for part in message.walk()}
        read = {
            "sender": envelope.mail_from,
            "recipients": envelope.rcpt_tos,
            "headers": sorted(key.lower() for key in message.keys()),
            "defects": [repr(defect) for part in message.walk() for defect in part.defects],
            "id": str(message["Message-ID"]),
            "from": mailboxes(message["From"]),
            "to": mailboxes(message["To"]),
            "replyTo": mailboxes(message["Reply-To"]),
            "subject": str(message["Subject"]),
            "text": parts["text/plain"].get_content(),
            "html": parts["text/html"].get_content(),
            "calendar": calendar_of(parts["text/calendar"]) if "text/calendar" in parts else None,
        }
        print(json.dumps(read), flush=True)
        return "250 OK"


Controller(Handler(), hostname="127.0.0.1", port=int(sys.argv[1])).start()
print("ready", flush=True)
sys.stdin.read()
