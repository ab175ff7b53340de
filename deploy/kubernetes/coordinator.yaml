apiVersion: apps/v1
kind: Deployment
metadata:
  name: isleforge-coordinator
spec:
  # One process owns a run's folder, so the old pod must end before the new one starts.
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/component: coordinator}
  template:
    metadata:
      labels: {app.kubernetes.io/component: coordinator}
    spec:
      automountServiceAccountToken: false
      # Service links would add ISLEFORGE_* variables of their own.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
        fsGroupChangePolicy: OnRootMismatch
      # Time to save a checkpoint and export the best so far.
      terminationGracePeriodSeconds: 60
      affinity:
        nodeAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              preference:
                matchExpressions:
                  - {key: cloud.google.com/gke-spot, operator: NotIn, values: ["true"]}
                  - {key: eks.amazonaws.com/capacityType, operator: NotIn, values: [SPOT]}
                  - {key: karpenter.sh/capacity-type, operator: NotIn, values: [spot]}
      containers:
        - name: coordinator
          image: isleforge
          args:
            - coordinator
            - /job/run.toml
            - --listen=0.0.0.0:7411
            - --http=0.0.0.0:7412
            - --token-file=/secret/token
            - --log-format=json
            # A finished run is served for download. Exiting would only get it restarted.
            - --stay
          envFrom:
            - configMapRef: {name: isleforge-folder}
          ports:
            - {name: grpc, containerPort: 7411}
            - {name: http, containerPort: 7412}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            grpc: {port: 7411}
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 15
            timeoutSeconds: 5
            failureThreshold: 4
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: runs, mountPath: /data}
            - {name: job, mountPath: /job, readOnly: true}
            - {name: token, mountPath: /secret, readOnly: true}
      volumes:
        - name: runs
          persistentVolumeClaim: {claimName: isleforge-runs}
        - name: job
          configMap: {name: isleforge-job}
        - name: token
          secret:
            secretName: isleforge-token
            items: [{key: token, path: token}]
            defaultMode: 0440
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: isleforge-runs
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 10Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: isleforge
spec:
  selector: {app.kubernetes.io/component: coordinator}
  ports:
    - {name: grpc, port: 7411, targetPort: grpc}
    - {name: http, port: 7412, targetPort: http}
