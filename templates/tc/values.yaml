# The device that faces users. The script's first argument overrides it.
device: eth0
