# The version of HAProxy to generate for. From 2.7, HAProxy can limit a service's total bandwidth.
# From 3.0, a certificate's private key can be in any file.
haproxyVersion: "2.6"
# Where HAProxy logs, such as /dev/log or stdout. If empty, it logs nothing. esla ingest reads this log.
log: ""
