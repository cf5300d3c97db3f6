import { dataViewReference, kql, stamped, type Field, type SavedObject } from './saved-object.js';

const INTERNAL_FIELDS: Field[] = [
  'facet_keys',
  'story_keys',
  'story_signature',
  'story_number',
  'event_number',
  'label_stamp',
  'indexed_at',
];
const DAY_FIRST = { id: 'date', params: { pattern: 'DD/MM/YYYY HH:mm' } };
const FORMATS: Partial<Record<Field, object>> = {
  url: { id: 'url', params: { type: 'a' } },
  published_at: DAY_FIRST,
  crawled_at: DAY_FIRST,
};
const INDEX_REFERENCE = 'kibanaSavedObjectMeta.searchSourceJSON.index';

export function dataView(view: { id: string; name: string; alias: string; timeField?: Field }): SavedObject {
  return stamped({
    type: 'index-pattern',
    id: view.id,
    attributes: {
      title: view.alias,
      name: view.name,
      timeFieldName: view.timeField,
      fields: '[]',
      fieldAttrs: '{}',
      fieldFormatMap: JSON.stringify(FORMATS),
      runtimeFieldMap: '{}',
      sourceFilters: JSON.stringify(INTERNAL_FIELDS.map((value) => ({ value }))),
    },
    references: [],
  });
}

export interface Search {
  id: string;
  title: string;
  description: string;
  dataViewId: string;
  /** Discover puts the time field of the data view before them. */
  columns: Field[];
  /** Kibana has Elasticsearch rank what is typed into its bar only where `_score` is among these. */
  descendingBy: (Field | '_score')[];
}

export function savedSearch({ id, title, description, dataViewId, columns, descendingBy }: Search): SavedObject {
  const source = { query: kql(), filter: [], indexRefName: INDEX_REFERENCE };
  return stamped({
    type: 'search',
    id,
    attributes: {
      title,
      description,
      columns,
      sort: descendingBy.map((field) => [field, 'desc']),
      grid: {},
      hideChart: false,
      isTextBasedQuery: false,
      timeRestore: false,
      kibanaSavedObjectMeta: { searchSourceJSON: JSON.stringify(source) },
    },
    references: [dataViewReference(dataViewId, INDEX_REFERENCE)],
  });
}
