# The network device that faces the clients. The script's first argument overrides it.
device: eth0
