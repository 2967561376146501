"""Asks two of three proxies for one video, and prints where it came from. Run it from the checkout's folder."""
import json, subprocess

script = subprocess.Popen(["./matinee", "script", "--json", "--set", "servers.count=3"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
def run(command):
    print(command, file=script.stdin, flush=True)
    return json.loads(script.stdout.readline())["events"]
for proxy in ["proxy-1", "proxy-2", "proxy-1"]:
    events = run(f"request {proxy} video=7 size=4MB") + run("settle")
    print(proxy, *[event["fields"]["outcome"] for event in events if event.get("type") == "Answer"])
