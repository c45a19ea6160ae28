import type { Campaign, Client } from '@shotyard/client';

export async function findCampaign(client: Client, nameOrId: string): Promise<Campaign> {
  const { items } = await client.call('listCampaigns', { name: nameOrId });
  return items[0] ?? client.call('getCampaign', { id: nameOrId });
}
