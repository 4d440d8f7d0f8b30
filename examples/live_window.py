"""Shows a camera in a window. It needs `pip install pygame-ce`.

python examples/live_window.py /dev/video0
"""

import argparse

import pygame

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("camera", nargs="?", default="pattern:")
parser.add_argument("--frames", type=int, help="stop after this many pictures")
args = parser.parse_args()

with v4lkit.Camera(args.camera) as cam:
    window = pygame.display.set_mode(cam.size)
    pygame.display.set_caption(cam.name)
    while cam.stats.frames != args.frames and not pygame.event.peek(pygame.QUIT):
        # read() skips old frames, so the picture stays live however slow the window is.
        rgb = cam.read()
        window.blit(pygame.image.frombuffer(rgb, cam.size, "RGB"), (0, 0))
        pygame.display.flip()
        pygame.event.get(exclude=pygame.QUIT)
