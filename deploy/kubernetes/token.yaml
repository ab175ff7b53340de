# Empty, so that there is no default token and yours stays out of version control. The pods wait
# until it has the key `token`; docs/deploy.md has the command.
apiVersion: v1
kind: Secret
metadata:
  name: isleforge-token
type: Opaque
