"""The optional pretrained encoder: fine-tuned with PyTorch, applied with ONNX Runtime."""
