# From 2.7, each service's maximum bandwidth is shared by its connections. From 3.0, a key can be in any file.
haproxyVersion: "2.6"
# Where HAProxy logs, such as /dev/log or stdout. Empty for nowhere.
log: ""
