"""Stands between a real node and its driver, to act out what no test driver does."""

from v4lkit._kernel.errno_messages import explain


def intercept(handle, answer):
    """Shows each ioctl to `answer(request, arg)`, and returns the list of requests so far.

    It returns None to let the driver answer, 0 if it has answered itself, or an errno.
    """
    node, seen = handle._node, []
    real = node.ioctl

    def ioctl(request, arg=0, *, allow=()):
        seen.append(request)
        code = answer(request, arg)
        if code is None:
            return real(request, arg, allow=allow)
        if code and code not in allow:
            raise explain(request, node.path, code)
        return -code

    node.ioctl = ioctl
    return seen


def without(handle, code, *requests):
    """Makes these requests fail with an errno."""
    return intercept(handle, lambda request, _: code if request in requests else None)
