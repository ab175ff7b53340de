apiVersion: apps/v1
kind: Deployment
metadata:
  name: isleforge-worker
spec:
  # The autoscaler sets the replicas. Workers keep nothing, so all may be replaced at once.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 100%}
  selector:
    matchLabels: {app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/component: worker}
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
      # Time to report the work in hand. What a killed worker held goes to the others.
      terminationGracePeriodSeconds: 25
      tolerations:
        - {key: cloud.google.com/gke-spot, operator: Exists, effect: NoSchedule}
        - {key: kubernetes.azure.com/scalesetpriority, operator: Exists, effect: NoSchedule}
        # Replace a worker on a vanished node after 30 seconds, not the usual five minutes.
        - {key: node.kubernetes.io/not-ready, operator: Exists, effect: NoExecute, tolerationSeconds: 30}
        - {key: node.kubernetes.io/unreachable, operator: Exists, effect: NoExecute, tolerationSeconds: 30}
      affinity:
        nodeAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              preference:
                matchExpressions: [{key: cloud.google.com/gke-spot, operator: In, values: ["true"]}]
            - weight: 100
              preference:
                matchExpressions: [{key: eks.amazonaws.com/capacityType, operator: In, values: [SPOT]}]
            - weight: 100
              preference:
                matchExpressions: [{key: karpenter.sh/capacity-type, operator: In, values: [spot]}]
            - weight: 100
              preference:
                matchExpressions: [{key: kubernetes.azure.com/scalesetpriority, operator: In, values: [spot]}]
      containers:
        # It has no probes: it listens on no port, and exits when the coordinator refuses it.
        - name: worker
          image: isleforge
          args:
            - worker
            - --coordinator=http://isleforge:7411
            - --token-file=/secret/token
            - --log-format=json
            - --stay
          resources:
            requests: {cpu: "1", memory: 256Mi}
            # A worker starts one thread for each whole CPU of its limit.
            limits: {cpu: "1", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: token, mountPath: /secret, readOnly: true}
      volumes:
        - name: token
          secret:
            secretName: isleforge-token
            items: [{key: token, path: token}]
            defaultMode: 0440
---
# Workers are busy while there is work for them, so their CPU use measures the demand.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: isleforge-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: isleforge-worker}
  minReplicas: 1
  maxReplicas: 64
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    scaleDown: {stabilizationWindowSeconds: 120}
