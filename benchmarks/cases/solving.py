"""Generating functions, and terms from them. The checksum is that of the OEIS b-file A257561."""

from case import Case
from cases.closed import extends

A257561 = "1ebf4e7832d2105ee846c161ae28918e97bb3a118e5cf14f10b4dfcb493fbc27"

# name -> the container, and the first digits of the growth rate
_CONTAINERS = {
    "quartic": ("231,312,321", "5.16207328777803"),
    "cubic": ("123,132,213", "5.21913624874158"),
    "products": ("213", "8.00000000000000"),
    "three-kernels": ("213,4321", "6.05483792900917"),
    "finite": ("1234,54321", "8.29085936938158"),
    "bounded": ("1234,3214,3421,4132", "5.88308596787045"),
    "large-bounded": ("1243,2341,3124,4321", "5.91094271571431"),
}

CASES = [
    *(
        Case(f"solve-{name}", f"solve --container {container}", limit=1 / 3, contains=f"g = {rate}")
        for name, (container, rate) in _CONTAINERS.items()
    ),
    Case(
        "quartic-10000",
        "count 4231,4312,4321 -n 10000 --format bfile",
        limit=1 / 8,
        check=extends(A257561, 500, 10000, 5.162073 * (1 - 1.5 / 10000)),
    ),
]
