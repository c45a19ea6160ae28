# Three made-up classes of two features, told apart by the kernel of the ZZ feature map.
# Features are angles, so scale yours first. Add `shots`, or name a device, to sample the kernel.
program: classifier
seed: 1
input:
  train: { file: parts/weather.csv }
  test:
    features: [[2.6, 2.8], [2.8, 2.6], [3.0, 3.5], [3.2, 3.7], [3.6, 2.9], [3.8, 3.0]]
    labels: [calm, calm, windy, windy, stormy, stormy]
  predict: [[2.7, 2.9], [3.7, 2.8]]
