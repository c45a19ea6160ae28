# Copy this folder, and put your control code into driver.py. See docs/lab-device.md.
#   shotyard agent check device.yaml
#   shotyard agent device.yaml
name: my-device
driver: [python3, driver.py]
timeouts:
  describeSeconds: 60
  runSeconds: 600
  cancelSeconds: 60
describeEverySeconds: 60
