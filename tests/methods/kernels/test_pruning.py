import os
import time

from mtzsolve.methods.kernels.pruning import UNUSED_SECONDS, prune

TOOLCHAIN, DIGEST = "0123456789ab", "0123456789abcdef"


def age(path):
    os.utime(path, (time.time() - 2 * UNUSED_SECONDS,) * 2)


def test_only_our_own_old_and_unused_folders_go(tmp_path):
    stay = [f"{TOOLCHAIN}/{name}-{DIGEST}" for name in ("recent", "used-group", "its-callee")]
    stay += [f"{TOOLCHAIN}/holiday-photos", f"photos/summer-{DIGEST}"]
    go = [f"{TOOLCHAIN}/old-group-{DIGEST}", f"{TOOLCHAIN}/old-{DIGEST}", f"{'f' * 12}/a-{DIGEST}"]
    for name in stay + go:
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / stay[1] / "ready").write_text(f"used-group-{DIGEST}\nits-callee-{DIGEST}")
    (tmp_path / go[0] / "ready").write_text(f"old-group-{DIGEST}\nold-{DIGEST}")
    for name in [f"{go[0]}/ready", *stay[1:], *go]:
        age(tmp_path / name)
    prune(tmp_path)
    assert {str(path.relative_to(tmp_path)) for path in tmp_path.glob("*/*")} == set(stay)
    assert not (tmp_path / ("f" * 12)).exists()
