"""Names what the camera sees, with ResNet-50. It needs `pip install torch transformers`.

python examples/classify.py /dev/video0
python examples/classify.py photo.png

The first run downloads the model, about 100 MB, from Hugging Face.
"""

import argparse
import os

import torch
from transformers import AutoModelForImageClassification

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("source", nargs="?", default="pattern:", help="a camera or a file")
parser.add_argument("--model", default="microsoft/resnet-50", help="a hub name or a folder")
parser.add_argument("--frames", type=int, default=10)
args = parser.parse_args()

model = AutoModelForImageClassification.from_pretrained(args.model).eval()
source = v4lkit.Dump(args.source) if os.path.isfile(args.source) else args.source

with v4lkit.Camera(source, loop=True) as cam, torch.inference_mode():
    for _ in range(args.frames):
        # One pass over the camera's bytes converts, crops, resizes and normalises them.
        tensor = cam.read_tensor(
            size=(224, 224),
            fit="crop",
            resample="area",
            mean=(0.485, 0.456, 0.406),
            std=(0.229, 0.224, 0.225),
        )
        scores = model(torch.from_numpy(tensor)[None]).logits[0].softmax(0)
        print(f"{scores.max():4.0%} {model.config.id2label[int(scores.argmax())]}")
