# A folder for nginx's pid, logs and temporary files. Empty for the system's own places.
state: ""
# Loads the stream module, which all but web sites need. This is where Debian has it.
modules: /etc/nginx/modules-enabled/*.conf
