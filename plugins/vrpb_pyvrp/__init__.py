from vrpb_framework import hookimpl


@hookimpl
def register_policies():
    return []
