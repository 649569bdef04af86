"""Display results in a real notebook kernel. It needs the extra `notebook-test`."""

import os
import sys
import tempfile
from xml.etree import ElementTree

from jupyter_client.manager import KernelManager

CELLS = [
    "from orient_search import best_orientation, score\n"
    "best_orientation('(O,((A,((C)#H2)#H1),((#H1,(B,#H2)),D)));', outgroup='O')",
    "score('(O,((A,(B)#H1),(#H1,C)));')",
]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # Sockets in a private folder, so that the kernel opens no port.
        kernel = KernelManager(transport="ipc", ip=f"{folder}/kernel")
        kernel.start_kernel(env=os.environ | {"IPYTHONDIR": folder})
        client = kernel.blocking_client()
        try:
            client.start_channels()
            client.wait_for_ready(timeout=120)
            for cell in CELLS:
                messages = []
                client.execute_interactive(cell, output_hook=messages.append, timeout=120)
                shown = [m for m in messages if m["msg_type"] not in ("status", "execute_input")]
                if [message["msg_type"] for message in shown] != ["execute_result"]:
                    sys.exit(f"expected one result, and got {[m['content'] for m in shown]}")
                data = shown[0]["content"]["data"]
                texts = {each.text for each in ElementTree.fromstring(data["image/svg+xml"]).iter()}
                if not texts.issuperset("OABC") or "tau" not in data["text/html"]:
                    sys.exit("the picture lacks a taxon, or the report is missing")
                print(data["text/plain"], "is shown as", ", ".join(sorted(data)))
        finally:
            client.stop_channels()
            kernel.shutdown_kernel(now=True)


if __name__ == "__main__":
    main()
