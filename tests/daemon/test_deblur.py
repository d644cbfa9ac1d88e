"""riata deblur, on images that SciPy blurred and whose originals are known."""

import io
import os
import pty
import re
import subprocess

import numpy as np
import pytest
import scipy.io
import scipy.ndimage
import scipy.signal
import scipy.sparse
from PIL import Image

from harness import DATA, RIATA

NOISE = 0.005
HOOK = np.array([[0, 0, 0, 0, 3], [0, 0, 0, 0, 2], [1, 1, 2, 2, 2], [0, 0, 0, 0, 0]])


def scene(height=56, width=64, seed=0):
    """Soft-edged boxes on a slope, which run over the borders."""
    random = np.random.default_rng(seed)
    levels = np.add.outer(np.linspace(0.2, 0.4, height), np.linspace(0, 0.2, width))
    for _ in range(height * width // 250):
        i, k, rows, columns = random.integers([0, 0, 3, 3], [height, width, 12, 12])
        levels[i : i + rows, k : k + columns] = random.uniform(0.1, 0.9)
    return scipy.ndimage.gaussian_filter(levels, 0.7)


def blurred(sharp, kernel):
    padded = np.pad(sharp, 20, mode="edge")
    seen = scipy.signal.convolve2d(padded, kernel / kernel.sum(), mode="same")[20:-20, 20:-20]
    return seen + np.random.default_rng(1).normal(0, NOISE, sharp.shape)


def gaussian(deviation):
    return scipy.ndimage.gaussian_filter(np.pad([[1.0]], 8), deviation)


def png(levels, dtype=np.uint8, **options):
    out = io.BytesIO()
    samples = np.round(np.clip(levels, 0, 1) * np.iinfo(dtype).max).astype(dtype)
    Image.fromarray(samples).save(out, "png", **options)
    return out.getvalue()


def levels_of(content, white=255):
    return np.asarray(Image.open(io.BytesIO(content))) / white


def deblur(content, *flags, status=0):
    command = [RIATA, "deblur", "-", "-", *map(str, flags)]
    run = subprocess.run(command, input=content, capture_output=True, timeout=300)
    assert run.returncode == status, run.stderr
    return run.stdout, run.stderr.decode()


def figure(summary, name):
    return float(re.search(name + r" ([\d.e-]+)", summary)[1])


def error(levels, sharp):
    return np.sqrt(np.mean((levels - sharp) ** 2))


SHARP = scene()
SHAKEN = blurred(SHARP, np.ones((1, 7)))


def is_restored(levels, seen):
    """Near the border less is known, since light from beyond it was blurred in."""
    inside = np.s_[10:-10, 10:-10]
    left_inside = error(levels[inside], SHARP[inside]) / error(seen[inside], SHARP[inside])
    return left_inside < 0.6 and error(levels, SHARP) < 0.7 * error(seen, SHARP)


@pytest.mark.parametrize(
    "kernel, flags",
    [
        (np.ones((1, 7)), ["--motion", 7]),
        (np.ones((7, 1)), ["--motion", 7, "--angle", 90]),
        (np.eye(7)[::-1], ["--motion", 7 * 2**0.5, "--angle", 45]),
        (np.eye(7), ["--motion", 7 * 2**0.5, "--angle", -45]),
        (gaussian(1.5), ["--gaussian", 1.5]),
    ],
    ids=["across", "up", "rising", "falling", "gaussian"],
)
def test_a_blur_is_undone_down_to_the_estimated_noise(kernel, flags):
    seen = blurred(SHARP, kernel)
    content, summary = deblur(png(seen), *flags)
    assert is_restored(levels_of(content), seen)
    assert figure(summary, "noise") == pytest.approx(NOISE, rel=0.15)
    assert figure(summary, "misfit") == pytest.approx(figure(summary, "noise"), rel=0.1)


def test_the_misfit_is_tau_times_a_given_noise():
    content, summary = deblur(png(SHAKEN), "--motion", 7, "--noise", NOISE, "--tau", 1.3)
    again = scipy.ndimage.uniform_filter1d(levels_of(content), 7)
    assert error(again[:, 3:-3], SHAKEN[:, 3:-3]) == pytest.approx(1.3 * NOISE, rel=0.1)
    assert figure(summary, "noise") == NOISE and "estimated" not in summary
    given, _ = deblur(png(SHAKEN), "--motion", 7, "--w", figure(summary, ", w"))
    assert error(levels_of(given), levels_of(content)) < 1 / 255


def test_a_kernel_file_means_what_convolve2d_means_in_any_format(tmp_path):
    np.save(tmp_path / "k.npy", HOOK / 13)
    np.savetxt(tmp_path / "k.csv", HOOK, "%d", ",")
    scipy.io.mmwrite(tmp_path / "k.mtx", scipy.sparse.coo_matrix(HOOK))
    (tmp_path / "k.png").write_bytes(png(HOOK / 3))
    seen = blurred(SHARP, HOOK)
    images = [levels_of(deblur(png(seen), "--kernel", path)[0]) for path in tmp_path.iterdir()]
    assert error(images[0], SHARP) < 0.4 * error(seen, SHARP)
    assert np.ptp(images, axis=0).max() < 1.5 / 255


def test_each_colour_is_its_own_problem_and_the_rest_is_kept():
    planes = [blurred(scene(32, 40, seed), np.ones((1, 5))) for seed in range(4)]
    original = png(np.dstack(planes), icc_profile=b"a profile", dpi=(254, 254))
    content, summary = deblur(original, "--motion", 5)
    for colour in range(3):
        alone = levels_of(deblur(png(planes[colour]), "--motion", 5)[0])
        assert np.array_equal(levels_of(content)[..., colour], alone)
    assert np.array_equal(levels_of(content)[..., 3], levels_of(original)[..., 3])
    assert Image.open(io.BytesIO(content)).info == Image.open(io.BytesIO(original)).info
    assert re.findall(r"(\w+): noise", summary) == ["red", "green", "blue"]


def test_sixteen_bits_stay_sixteen():
    levels = levels_of(deblur(png(SHAKEN, np.uint16), "--motion", 7)[0], 65535)
    assert is_restored(levels, SHAKEN) and len(np.unique(levels)) > 1000


def test_tiles_leave_no_seam_and_threads_no_trace():
    """400 columns are three tiles, which meet after 133 and 266. The crop is one tile."""
    seen = blurred(scene(24, 400), np.ones((1, 7)))
    flags = "--motion", 7, "--w", 2e-4
    content, _ = deblur(png(seen), *flags, "--threads", 1)
    assert deblur(png(seen), *flags, "--threads", 3)[0] == content
    crop = levels_of(deblur(png(seen[:, 53:213]), *flags)[0])
    assert np.abs(levels_of(content)[:, 123:143] - crop[:, 70:90]).max() < 4 / 255


@pytest.mark.parametrize("level", [0, 0.4, 1])
def test_a_flat_image_stays_as_it_is(level):
    flat = png(np.full((9, 11), level))
    assert np.array_equal(levels_of(deblur(flat)[0]), levels_of(flat))


def test_a_noise_that_cannot_be_reached_is_told_and_the_image_written():
    content, summary = deblur(png(SHAKEN[:24, :24]), "--gaussian", 2, "--noise", 0.002, status=1)
    assert "larger --noise" in summary and levels_of(content).shape == (24, 24)


def test_the_sample_image_needs_no_flags():
    content, _ = deblur(png(levels_of((DATA / "hubble.png").read_bytes())[:40, :40]))
    assert levels_of(content).shape == (40, 40)


def test_a_terminal_sees_progress(tmp_path):
    stars = levels_of((DATA / "hubble.png").read_bytes())[100:148, 100:148]
    (tmp_path / "in.png").write_bytes(png(blurred(stars, gaussian(1))))
    reader, terminal = pty.openpty()
    command, environment = [RIATA, "deblur", "in.png", "out.png"], {**os.environ, "TERM": "xterm"}
    subprocess.run(command, cwd=tmp_path, stderr=terminal, env=environment, check=True, timeout=300)
    shown = b""
    while b"misfit" not in shown:
        shown += os.read(reader, 4096)
    os.close(terminal)
    os.close(reader)
    assert b"--gaussian 1 is taken" in shown and b"\rgrey: choosing w" in shown
    assert b"\rgrey: deblurring, 100%\033[K\r\033[Kgrey: noise" in shown
    assert Image.open(tmp_path / "out.png").size == (48, 48)


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("in.png out.png --motion 3 --gaussian 1", "only one"),
        ("in.png out.png --angle 3", "direction of --motion"),
        ("in.png out.png --motion 0", "above 0"),
        ("in.png out.png --gaussian 1e9", "up to 62"),
        ("in.png out.png --motion 99", "spans 99 by 1 pixels, and the image only 64 by 56"),
        ("in.png out.png --noise 5", "divide levels by 255"),
        ("in.png out.png --noise 0.1 --w 1", "remove one"),
        ("in.png out.png --kernel edge.csv", "edge.csv: the kernel sums to 0"),
        ("in.png out.png --kernel typo.csv", 'line 2, column "V1": "l"'),
        ("in.png out.png --max-job-memory 5K", "--max-job-memory"),
        ("in.png out.png --tau 2 --w 1", "--tau does not apply"),
        ("in.png out.JPG", "written as PNG"),
        ("in.png ./in.png", "would be lost"),
        ("in.jpg out.png", "JPEG image"),
        ("cut.png out.png", "cut short"),
        ("edge.csv out.png", "no PNG"),
        ("absent.png out.png", "cannot be read"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, arguments, words):
    files = {"in.png": png(SHAKEN), "cut.png": png(SHAKEN)[:-99], "in.jpg": b"\xff\xd8\xff\xe0"}
    files |= {"edge.csv": b"-1,0,1\n", "typo.csv": b"1,2\nl,2\n1,2\n"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    command = [RIATA, "deblur", *arguments.split()]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert run.returncode == 2 and words in run.stderr
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == files
