import requests

TODO_URL = "https://todo.example/items"


class Client:
    def load(self, timeout):
        # TODO: retry after a timeout
        return requests.get(TODO_URL,
                            timeout=timeout)

    @cached
    def owner(self, item):
        reply = requests.get(item.url,
                             verify=True)
        if not reply.ok:
            raise Error("timeout or refusal")
        return reply.json()
