# From 2.7, each service's maximum bandwidth is shared by its connections.
haproxyVersion: "2.6"
# Where HAProxy logs, such as /dev/log or stdout. Empty for nowhere.
log: ""
# How long a request may wait for a server's slot, and a connection may be silent.
queueTimeout: 30s
idleTimeout: 120s
