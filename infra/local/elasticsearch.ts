import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serversFolder } from './downloads.js';
import { addressOf, folderOf, HOST, isRoot, portsOf, SEARCH_NODES, type Layout, type NodeName } from './layout.js';
import { javaHome, javaProgram, THRIFTY_JAVA } from './programs.js';
import { getJson, type Service } from './service.js';
import { asNobody } from './unprivileged.js';

const LOGGING = `appender.out.type = Console
appender.out.name = out
appender.out.layout.type = PatternLayout
appender.out.layout.pattern = %d{ISO8601} %p %c{1}: %m%n
rootLogger.level = warn
rootLogger.appenderRef.out.ref = out
`;

function configurationOf(layout: Layout, node: NodeName): object {
  const [web, transport] = portsOf(layout, node);
  return {
    'cluster.name': 'tinbai',
    'node.name': node,
    // A plain text would be split at its commas.
    'path.data': [join(folderOf(layout, node), 'data')],
    'path.logs': join(folderOf(layout, node), 'logs'),
    'network.host': HOST,
    'http.port': web,
    'transport.port': transport,
    'discovery.seed_hosts': SEARCH_NODES.map((name) => `${HOST}:${portsOf(layout, name)[1]}`),
    'cluster.initial_master_nodes': SEARCH_NODES,
    // They are shares of the disk, so a laptop with 40 GB free would count as full.
    'cluster.routing.allocation.disk.threshold_enabled': false,
    // The serial collector leaves garbage until the heap is full, and a node would refuse all requests meanwhile.
    'indices.breaker.total.use_real_memory': false,
    // The usual 40 MB a second spares a network, and these nodes have none between them.
    'indices.recovery.max_bytes_per_sec': '400mb',
    'xpack.security.enabled': false,
  };
}

export const elasticsearch: Service = {
  async prepare(layout, node) {
    const folder = folderOf(layout, node);
    for (const name of ['config', 'logs', 'tmp']) mkdirSync(join(folder, name), { recursive: true });
    const options = ['-Xms768m', '-Xmx768m', '-XX:-AlwaysPreTouch', '-XX:+ExitOnOutOfMemoryError', ...THRIFTY_JAVA];
    const files = {
      // JSON is YAML, and needs no care with odd paths.
      'elasticsearch.yml': JSON.stringify(configurationOf(layout, node), undefined, 2),
      'jvm.options': [...options, '-Djava.io.tmpdir=${ES_TMPDIR}', ...layout.javaOptions].join('\n'),
      'log4j2.properties': LOGGING,
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, 'config', name), text);
    const script = join(serversFolder(layout), 'elasticsearch', 'bin', 'elasticsearch');
    const env = {
      ES_JAVA_HOME: javaHome() ?? '',
      ES_PATH_CONF: join(folder, 'config'),
      ES_TMPDIR: join(folder, 'tmp'),
      CLI_JAVA_OPTS: THRIFTY_JAVA.join(' '),
    };
    const launch = { command: [script], env };
    return isRoot() ? asNobody(launch, folder, [script, javaProgram('java')]) : launch;
  },

  async obstacle(layout, node, running) {
    const address = addressOf(layout, node);
    await getJson(address);
    const peers = SEARCH_NODES.filter((name) => running.includes(name)).length;
    if (peers < 2) return undefined;
    const health = await getJson<{ status: string | number; number_of_nodes?: number; initializing_shards: number }>(
      `${address}/_cluster/health?master_timeout=1s`,
    );
    if (!health.number_of_nodes) return 'no master elected';
    if (health.number_of_nodes < peers) return `${health.number_of_nodes} of ${peers} nodes have joined`;
    if (health.initializing_shards) return 'shards are recovering';
    return health.status === 'red' && peers === SEARCH_NODES.length ? 'some shards have no copy' : undefined;
  },
};
