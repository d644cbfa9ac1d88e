"""npy, LIBSVM, Matrix Market and PNG are read as NumPy, SciPy and Pillow read them."""

import gzip
import io
import struct
import zlib

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from PIL import Image

from harness import inverse, npy

RANDOM = np.random.default_rng(0)
MATRIX = RANDOM.normal(0, 40, (19, 3))  # more rows than are transposed at a time
SQUARE = RANDOM.normal(size=(4, 4)) * (RANDOM.random((4, 4)) < 0.7)
PIXELS = RANDOM.integers(0, 256, (5, 7, 4), np.uint8)
BANNER = "%%MatrixMarket matrix "


@pytest.fixture(scope="module")
def read(riata):
    """Gives a file's matrix, as the predictions of models that each pick one column."""
    pickers = {}

    def picker(k, n):
        if (k, n) not in pickers:  # twice the unit vector, shrunk by 1
            url = riata.submit(inverse(np.eye(n), 2 * np.eye(n)[k], {"w": 1}))
            pickers[k, n] = url, riata.result(url)["u"][k]
        return pickers[k, n]

    def matrix(content, query=""):
        dataset = riata.post("/v1/datasets" + query, content).json(201)
        n = (*dataset["shape"], 1)[1]
        columns = []
        for url, weight in (picker(k, n) for k in range(n)):
            reply = riata.post(url + "/predict", {"X": {"dataset": dataset["id"]}}).json()
            columns.append(np.array(reply["predictions"]) / weight)
        return np.column_stack(columns).reshape(dataset["shape"])

    return matrix


def assert_same(found, expected):
    assert found.shape == expected.shape
    np.testing.assert_allclose(found, expected.astype(float), rtol=1e-15, atol=0)


def market(matrix, **options):
    out = io.BytesIO()
    scipy.io.mmwrite(out, matrix, comment="two\nlines", precision=17, **options)
    return out.getvalue()


def saved(image, kind="png", **options):
    out = io.BytesIO()
    image.save(out, kind, **options)
    return out.getvalue()


def raw_png(width, height, depth, colour_type, rows, interlaced=False):
    """For what Pillow does not write."""
    head = struct.pack(">IIBBBBB", width, height, depth, colour_type, 0, 0, interlaced)
    data = zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows))
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in (b"IHDR" + head, b"IDAT" + data, b"IEND")
    )


def written(write, *arrays, **named):
    out = io.BytesIO()
    write(out, *arrays, **named)
    return out.getvalue()


@pytest.mark.parametrize(
    "code", ["f2", "f4", "f8", "g", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "?"]
)
def test_npy_of_every_real_type_order_and_endianness(read, code):
    values = MATRIX > 0 if code == "?" else np.abs(MATRIX) if code[0] == "u" else MATRIX
    array = values.astype(code)
    if array.dtype.kind in "iu":
        array[:2, 0] = np.iinfo(code).min, np.iinfo(code).max
    assert_same(read(npy(array)), array)
    assert_same(read(npy(np.asfortranarray(array.astype(">" + code)))), array)


def test_npy_of_every_finite_half(read):
    halves = np.arange(2**16, dtype="u2").view("f2")
    halves = halves[np.isfinite(halves)]
    assert_same(read(npy(halves)), halves)


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_npy_of_every_version(read, version):
    content = written(np.lib.format.write_array, MATRIX, version=version)
    assert_same(read(gzip.compress(content)), MATRIX)


@pytest.mark.parametrize("layout", [np.asarray, sp.coo_matrix], ids=["array", "coordinate"])
@pytest.mark.parametrize(
    "matrix, symmetry",
    [
        (MATRIX, "general"),
        (MATRIX.astype(int), "general"),
        (SQUARE + SQUARE.T, "symmetric"),
        (SQUARE - SQUARE.T, "skew-symmetric"),
    ],
    ids=["real", "integer", "symmetric", "skew"],
)
def test_matrix_market(read, layout, matrix, symmetry):
    assert_same(read(market(layout(matrix), symmetry=symmetry)), matrix)


def test_matrix_market_patterns_duplicates_and_fortran(read):
    assert_same(read(market(sp.coo_matrix(SQUARE), field="pattern")), SQUARE != 0)
    text = BANNER + "coordinate real general\n2 2 3\n2 1 1.5D+01\n1 2 -1\n2 1 +.5\n"
    assert_same(read(text.encode()), np.array([[0, -1], [15.5, 0]]))


@pytest.mark.parametrize(
    "text, query, expected",
    [
        ("+1 1:2 3:-.5\n-1\n1 2:1e2\n", "", [[2, 0, -0.5], [0, 0, 0], [0, 100, 0]]),
        ("# from scikit-learn\n1 0:2 2:3\n0 1:4\n", "", [[2, 0, 3], [0, 4, 0]]),
        ("1 qid:7 3:1\t1:2 # a note: 9:9\n0 qid:7 2:5\n", "", [[2, 0, 1], [0, 5, 0]]),
        ("1 1:2\n0 2:3\n", "?first_index=0", [[0, 2, 0], [0, 0, 3]]),
    ],
    ids=["from 1", "from 0", "ranking", "told"],
)
def test_libsvm(read, text, query, expected):
    assert_same(read(text.encode(), query), np.array(expected))


def luma(pixels, white=255):
    return pixels[..., :3] @ [299, 587, 114] / (1000 * white)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA"])
def test_png_of_every_mode(read, mode):
    image = Image.fromarray(PIXELS).convert(mode)
    levels = read(saved(image))
    assert_same(levels, luma(np.asarray(image.convert("RGBA"))))
    assert np.abs(255 * levels - np.asarray(image.convert("L"))).max() <= 0.51


def test_png_with_a_small_palette_and_a_transparent_colour(read):
    image = Image.fromarray(PIXELS[..., :3]).quantize(4)
    assert_same(read(saved(image, bits=2, transparency=1)), luma(np.asarray(image.convert("RGB"))))


def test_png_of_sixteen_bits(read):
    deep = RANDOM.integers(0, 2**16, (5, 7, 3), np.uint16)
    assert_same(read(saved(Image.fromarray(deep[..., 0]))), deep[..., 0] / 65535)
    assert_same(read(raw_png(7, 5, 16, 2, deep.astype(">u2"))), luma(deep, 65535))


def test_an_interlaced_png(read):
    grey = PIXELS[..., 0]
    passes = [(0, 8, 0, 8), (0, 8, 4, 8), (4, 8, 0, 4), (0, 4, 2, 4), (2, 4, 0, 2), (0, 2, 1, 2)]
    rows = [row for i, di, k, dk in [*passes, (1, 2, 0, 1)] for row in grey[i::di, k::dk]]
    content = raw_png(7, 5, 8, 0, rows, interlaced=True)
    assert_same(read(content), np.asarray(Image.open(io.BytesIO(content))) / 255)


PNG = saved(Image.fromarray(PIXELS))
SPARSE = BANNER + "coordinate real general\n"
BROKEN = {
    "row 1, column 0 (from 0) is NaN": npy(np.array([[1, 2], [np.nan, 4]])),
    "is infinite": npy(np.array([np.inf], "f2")),
    "3 dimensions": npy(PIXELS),
    "0 rows": npy(np.zeros((0, 3))),
    "complex numbers": npy(MATRIX * 1j),
    "pickled Python objects": npy(MATRIX.astype(object)),
    "holds text": npy(np.array(["a"])),
    "holds records": npy(np.zeros(2, "f8,i4")),
    "456 bytes of data, but 448 follow": npy(MATRIX)[:-8],
    "one array to a file": npy(MATRIX) * 2,
    "ends inside its header": npy(MATRIX)[:40],
    "header is malformed": npy(MATRIX).replace(b"False", b"Maybe"),
    'line 2, column 5: the value "l.5" is not a finite number': "1 1:2\n0 1:l.5\n",
    'line 1, column 7: the index "1" comes twice': "1 1:2 1:3\n",
    'the index "4294967297" is not a whole number': "1 4294967297:1\n",
    'line 1, column 7: the feature "3" has no colon': "1 1:2 3\n",
    "stands where the label should": "1:2 3:4\n",
    "give one label a line": "1,2 1:2\n",
    "write a decimal point": "1 1:2,5\n",
    'line 1, column 34: the field "complex"': BANNER + "coordinate complex general\n1 1 0\n",
    "call for 2 entries, but 1 lines follow": SPARSE + "2 2 2\n1 1 1\n",
    "call for 4000000000000000000 entries": BANNER + "array real general\n2000000000 2000000000\n",
    'line 3, column 1: the row "0" is not a whole number from 1 to 2': SPARSE + "2 2 1\n0 1 1\n",
    "more than a double holds": SPARSE + "1 1 2\n1 1 1e308\n1 1 1e308\n",
    "across the diagonal": BANNER + "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n",
    "is not square": BANNER + "array real symmetric\n2 3\n",
    "starts as UTF-16LE but is not": ("1 1:2\n" * 9000).encode("utf-16").replace(b"2\0", b"2\xdc"),
    "it is cut short": PNG[:-20],
    "the PNG is damaged": PNG[:60] + bytes([PNG[60] ^ 1]) + PNG[61:],
    "too short for its width and height": raw_png(900000, 900000, 8, 0, []),
    "passes 1000000 pixels": raw_png(1000001, 1, 8, 0, []),
    "the file is JSON": '[{"a":1,"b":2},\n{"a":3,"b":4}]\n',
    "a JPEG image": saved(Image.fromarray(PIXELS[..., 0]), "jpeg"),
    "an archive of NumPy": written(np.savez, MATRIX),
    "scipy.io.mmwrite": written(sp.save_npz, sp.csr_matrix(MATRIX)),
    "gzip data is cut short": gzip.compress(npy(MATRIX))[:-9],
    "compressed twice": gzip.compress(gzip.compress(npy(MATRIX))),
}


@pytest.mark.parametrize("words", BROKEN)
def test_a_broken_file_is_refused_with_its_place_and_cause(riata, words):
    assert words in riata.post("/v1/datasets", BROKEN[words]).problem(422)["detail"]


def test_a_small_file_cannot_claim_much_memory(start):
    riata = start("--max-job-memory", "4M")
    for content in (
        gzip.compress(b"1\n" * 10**7, 1),
        npy(np.zeros(600_000, bool)),
        b"1 2000000000:1\n",
        SPARSE + "1 2000000000 0\n",
        saved(Image.new("1", (3000, 3000))),
    ):
        assert "limit" in riata.post("/v1/datasets", content).problem(413)["detail"]
    riata.upload(npy(np.zeros(100_000, bool)))
