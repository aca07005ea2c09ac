# A folder for nginx's pid, logs and temporary files. If empty, nginx uses its default paths.
state: ""
# The files that load the stream module, which every service but a web site needs. The default is Debian's.
modules: /etc/nginx/modules-enabled/*.conf
