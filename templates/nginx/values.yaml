# A folder for nginx's pid, logs and temporary files. If empty, nginx uses its default paths.
state: ""
# The files that load the stream module, which every service but a web site needs. The default is Debian's.
modules: /etc/nginx/modules-enabled/*.conf
# A file for an access log in JSON, which has the host and address that esla ingest needs to place each line.
ingestLog: ""
